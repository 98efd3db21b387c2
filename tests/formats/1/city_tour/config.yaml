problem:
  name: city_tour
  instance: iran
  encoding: null
  decimal: null
  cities: null
  edits: {}
  start: Tehran
  end: null
  depart: Sat 08:00
  hours: 60.0
  modes: null
  transfer_min: 30
  station_change_min: 30
  max_changes: null
  objective: score
  radius_km: 10
  size: 20
  instance_seed: 0
algorithm:
  name: memetic
  _target_: evotransit.algorithms.city_tour.memetic.TourMemetic
  front: null
  pop_size: 8
  generations: null
  steps: 300
  patience: 4
operators:
  sampling:
    _target_: evotransit.operators.tours.sampling.RandomWishes
    short: 0.3
  crossover:
    _target_: evotransit.operators.tours.crossover.HeadCrossover
  mutation:
    _target_: evotransit.operators.tours.mutation.EditMutation
    top_up: 0.5
  selection:
    _target_: evotransit.operators.selection.Tournament
    size: 2
  crossover_rate: 0.9
  mutation_rate: 0.5
budget:
  seconds: null
  evaluations: 300
threads: 1
seed: 0
experiment: format_1
