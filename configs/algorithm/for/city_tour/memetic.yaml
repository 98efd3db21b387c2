_target_: evotransit.algorithms.city_tour.TourMemetic
