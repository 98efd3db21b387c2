defaults:
  - sampling: lines_random
  - crossover: lines_alternate
  - mutation: lines_move
mutation_rate: 0.9
