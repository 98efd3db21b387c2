_target_: evotransit.algorithms.pymoo_engines.NSGA2
