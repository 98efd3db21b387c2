_target_: evotransit.operators.pooling.RiderSwap
