_target_: evotransit.operators.pooling.RouteExchange
