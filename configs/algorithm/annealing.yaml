_target_: evotransit.algorithms.baselines.Annealing
