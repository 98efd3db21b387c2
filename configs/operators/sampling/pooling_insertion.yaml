_target_: evotransit.operators.pooling.InsertionSampling
