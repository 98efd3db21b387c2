_target_: evotransit.algorithms.pareto_routes.ExactFront
