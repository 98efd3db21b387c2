_target_: evotransit.operators.lines.LineSampling
