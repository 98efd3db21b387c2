_target_: evotransit.operators.tours.HeadCrossover
