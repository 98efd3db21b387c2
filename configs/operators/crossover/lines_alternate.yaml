_target_: evotransit.operators.lines.LineCrossover
