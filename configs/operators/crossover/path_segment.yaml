_target_: evotransit.operators.paths.SegmentCrossover
