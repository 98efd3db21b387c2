# Matkan et al. (2017): NSGA-II for 200 generations. The population size and the rates are our choice.
defaults:
  - /operators/sampling@operators.sampling: path_walk
  - /operators/crossover@operators.crossover: path_segment
  - /operators/mutation@operators.mutation: path_regrow
_target_: evotransit.algorithms.pymoo_engines.NSGA2
pop_size: 100
generations: 200
distinct: false
operators:
  crossover_rate: 0.9
  mutation_rate: 0.2
