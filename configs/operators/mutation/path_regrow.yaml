_target_: evotransit.operators.paths.RegrowMutation
