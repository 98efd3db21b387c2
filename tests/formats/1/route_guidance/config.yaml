problem:
  name: route_guidance
  instance: paper_closure
  encoding: null
  decimal: null
  origin: '1'
  destination: '11'
  depart: 08:00
  time_weight: 0.5
  travel_time: fifo
  simple_path: false
  speeds: null
  incidents: null
  profile: auto
  grid_size: 10
  grid_seed: 0
algorithm:
  name: memetic
  _target_: evotransit.algorithms.route_guidance.memetic.GuidanceMemetic
  front: null
  pop_size: 12
  offspring: 6
  detours: 12
  reach: 4000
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
