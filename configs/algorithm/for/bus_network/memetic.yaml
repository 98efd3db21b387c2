_target_: evotransit.algorithms.bus_network.LineMemetic
