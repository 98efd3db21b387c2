_target_: evotransit.operators.pooling.RowCrossover
