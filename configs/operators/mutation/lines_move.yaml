_target_: evotransit.operators.lines.LineMutation
