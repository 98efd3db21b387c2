_target_: evotransit.problems.pareto_routes.ParetoRoutes
