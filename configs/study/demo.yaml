title: "Demo: five algorithms on each built-in problem"
note: One second a run and three seeds show how a study works. They are too few to settle which method is better.
parts:
  - name: with pictures
    sweep:
      - problem=pareto_routes,route_guidance,bus_network,ride_pooling,city_tour
      - algorithm=memetic
      - seed=0
      - budget.seconds=1
      - pictures=true
  - name: all
    sweep:
      - problem=pareto_routes,route_guidance,bus_network,ride_pooling,city_tour
      - algorithm=paper,ga,nsga2,memetic,greedy
      - seed=range(3)
      - budget.seconds=1
