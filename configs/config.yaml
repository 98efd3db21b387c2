# Defaults and their meanings live in the classes that `_target_` names; `evotransit list NAME` shows them.
defaults:
  - _self_
  - problem: pareto_routes
  - algorithm: memetic
  # A problem's own memetic, paper, exact and greedy.
  - optional algorithm/for@algorithm: ${problem}/${algorithm}
  # Each operator and rate is the user's, or else the one under algorithm.operators, or else the problem's.
  - optional operators@problem.operators: ${problem}
  - operators/sampling: null
  - operators/crossover: null
  - operators/mutation: null
  - operators/selection: null
  - budget: default
  - tracking: mlflow
  - study: null
