_target_: evotransit.algorithms.city_tour.ExactTour
