_target_: evotransit.algorithms.deap_engine.DeapGA
