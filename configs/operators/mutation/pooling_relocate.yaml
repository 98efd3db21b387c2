_target_: evotransit.operators.pooling.RelocateMutation
