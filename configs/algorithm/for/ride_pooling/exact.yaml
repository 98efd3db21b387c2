_target_: evotransit.algorithms.ride_pooling.ExactPooling
