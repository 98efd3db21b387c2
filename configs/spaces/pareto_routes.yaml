overrides: [problem=pareto_routes, problem.instance=random_grid, problem.grid_size=16, algorithm=memetic, budget.seconds=0.3]
space:
  algorithm.parents: {low: 12, high: 200, log: true}
  algorithm.mates: {low: 12, high: 200, log: true}
  algorithm.detours: {low: 3, high: 50, log: true}
  algorithm.reach: {low: 50, high: 2000, log: true}
train: ["problem.grid_seed=range(4)", seed=0]
test: ["problem.grid_seed=range(200,210)", seed=100]
trials: 12
