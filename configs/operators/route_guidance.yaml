defaults:
  - sampling: path_guided
  - crossover: path_junction
  - mutation: path_detour
mutation_rate: 0.8
