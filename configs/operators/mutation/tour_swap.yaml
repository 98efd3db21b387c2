_target_: evotransit.operators.tours.SwapMutation
