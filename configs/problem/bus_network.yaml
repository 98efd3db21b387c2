_target_: evotransit.problems.bus_network.BusNetwork
