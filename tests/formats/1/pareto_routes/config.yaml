problem:
  name: pareto_routes
  instance: random_grid
  encoding: null
  decimal: null
  origin: '1'
  destination: '16'
  objectives: additive
  weights: null
  max_detour: 1.5
  simple_path: false
  keep_ties: false
  drive_on: right
  turn_factors:
  - - 1.0
    - 1.25
    - 1.5
    - 2.0
  - - 1.0
    - 1.25
    - 1.5
    - 2.0
  - - 1.0
    - 1.25
    - 1.5
    - 2.0
  - - 1.0
    - 1.25
    - 1.5
    - 2.0
  ahp_types: []
  ahp_matrix: []
  speeds: null
  depart: null
  grid_size: 4
  grid_seed: 0
algorithm:
  name: memetic
  _target_: evotransit.algorithms.pareto_routes.memetic.RouteMemetic
  parents: 48
  mates: 48
  detours: 12
  reach: 300
  offspring: 4
operators:
  sampling:
    _target_: evotransit.operators.paths.sampling.GuidedSampling
  crossover:
    _target_: evotransit.operators.paths.crossover.OnePointCrossover
  mutation:
    _target_: evotransit.operators.paths.mutation.DetourMutation
    tries: 3
  selection:
    _target_: evotransit.operators.selection.Tournament
    size: 2
  crossover_rate: 0.9
  mutation_rate: 0.8
budget:
  seconds: null
  evaluations: 300
threads: 1
seed: 0
experiment: format_1
