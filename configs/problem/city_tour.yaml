_target_: evotransit.problems.city_tour.CityTour
