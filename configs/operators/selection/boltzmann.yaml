_target_: evotransit.operators.selection.Boltzmann
