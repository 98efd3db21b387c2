_target_: evotransit.operators.tours.RandomOrder
