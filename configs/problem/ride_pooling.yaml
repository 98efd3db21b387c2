_target_: evotransit.problems.ride_pooling.RidePooling
