_target_: evotransit.algorithms.pymoo_engines.GA
