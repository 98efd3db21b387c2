_target_: evotransit.operators.tours.EdgeRecombination
