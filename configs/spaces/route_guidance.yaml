overrides:
  - problem=route_guidance
  - problem.instance=rush_hour
  - problem.grid_size=60
  - problem.incidents=none
  - algorithm=memetic
  - algorithm.front=false
  - budget.seconds=0.1
space:
  algorithm.pop_size: {low: 4, high: 40, log: true}
  algorithm.offspring: {low: 2, high: 20, log: true}
  algorithm.detours: {low: 3, high: 50, log: true}
  algorithm.reach: {low: 250, high: 16000, log: true}
train: ["problem.grid_seed=range(6)", seed=0]
test: ["problem.grid_seed=range(200,210)", seed=100]
trials: 12
