_target_: evotransit.operators.pooling.RandomRows
