_target_: evotransit.algorithms.memetic.Memetic
