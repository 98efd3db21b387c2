overrides:
  - problem=bus_network
  - problem.instance=random_city
  - problem.model=utrp
  - problem.lines=8
  - problem.max_stops=12
  - algorithm=memetic
  - budget.seconds=1
space:
  algorithm.pop_size: {low: 2, high: 16, log: true}
  algorithm.effort: {low: 0.02, high: 4.0, log: true}
train: ["problem.city_seed=range(3)", seed=0]
test: ["problem.city_seed=range(200,210)", seed=100]
trials: 10
