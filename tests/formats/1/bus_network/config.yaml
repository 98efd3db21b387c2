problem:
  name: bus_network
  instance: tehran22
  encoding: null
  decimal: null
  model: cost
  goal: passenger
  lines:
  - 3
  - 3
  min_stops: 2
  max_stops: null
  terminal_ends: null
  transfer_penalty_min: null
  candidates_only: false
  generate_candidates: null
  c1: 1.0
  c2: 12.0
  min_frequency: 1.5
  max_frequency: 30.0
  seats: 60.0
  max_load_factor: 1.0
  fleet: null
  direct_margin: 0.5
  transfer_margin: 0.1
  unserved_penalty_min: 120.0
  overload_penalty_min: 60.0
  timezone: Etc/UTC
  city_stops: 30
  city_seed: 0
algorithm:
  name: memetic
  _target_: evotransit.algorithms.bus_network.memetic.LineMemetic
  front: null
  pop_size: 6
  effort: 1.0
operators:
  sampling:
    _target_: evotransit.operators.lines.variation.LineSampling
  crossover:
    _target_: evotransit.operators.lines.variation.LineCrossover
  mutation:
    _target_: evotransit.operators.lines.variation.LineMutation
  selection:
    _target_: evotransit.operators.selection.Tournament
    size: 2
  crossover_rate: 0.9
  mutation_rate: 0.9
budget:
  seconds: null
  evaluations: 300
threads: 1
seed: 0
experiment: format_1
