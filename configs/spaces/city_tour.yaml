overrides: [problem=city_tour, problem.instance=random_country, problem.size=60, problem.hours=336, algorithm=memetic, budget.seconds=0.3]
space:
  algorithm.pop_size: {low: 3, high: 30, log: true}
  algorithm.steps: {low: 50, high: 3000, log: true}
  algorithm.patience: {low: 2, high: 20, log: true}
train: ["problem.instance_seed=range(5)", seed=0]
test: ["problem.instance_seed=range(200,210)", seed=100]
trials: 12
