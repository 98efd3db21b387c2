_target_: evotransit.operators.selection.Roulette
