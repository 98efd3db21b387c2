overrides: [problem=ride_pooling, problem.instance=random_city, problem.city_riders=100, algorithm=memetic, budget.seconds=1]
space:
  algorithm.steps_per_rider: {low: 50, high: 1000, log: true}
  algorithm.fleet_share: {low: 0.1, high: 0.7}
  algorithm.removals: {low: 5.0, high: 25.0, log: true}
  algorithm.heat: {low: 0.3, high: 10.0, log: true}
train: ["problem.city_seed=range(3)", seed=0]
test: ["problem.city_seed=range(200,210)", seed=100]
trials: 10
