_target_: evotransit.algorithms.baselines.RandomSearch
