_target_: evotransit.operators.paths.RandomWalk
