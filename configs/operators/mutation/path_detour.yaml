_target_: evotransit.operators.paths.DetourMutation
