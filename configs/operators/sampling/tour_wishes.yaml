_target_: evotransit.operators.tours.RandomWishes
