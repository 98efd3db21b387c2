_target_: evotransit.operators.paths.OnePointCrossover
