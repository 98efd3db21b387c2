_target_: evotransit.operators.paths.GuidedSampling
