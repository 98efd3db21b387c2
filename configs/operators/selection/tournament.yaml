_target_: evotransit.operators.selection.Tournament
