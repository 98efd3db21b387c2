problem:
  name: ride_pooling
  instance: random_city
  encoding: null
  decimal: null
  requests: null
  taxis: null
  fleet: null
  seats: 4
  max_delay_min: null
  max_riders_per_taxi: null
  dispatch: timed
  interval_min: 1.0
  city_riders: 6
  city_junctions: 30
  city_seed: 0
algorithm:
  name: memetic
  _target_: evotransit.algorithms.ride_pooling.memetic.PoolingMemetic
  front: null
  pop_size: 4
  steps_per_rider: 300
  fleet_share: 0.3
  removals: 10
  blink: 0.01
  heat: 3.0
  cooling: 0.01
  partition: true
operators:
  sampling:
    _target_: evotransit.operators.pooling.sampling.InsertionSampling
    spread: 0.2
  crossover:
    _target_: evotransit.operators.pooling.crossover.RouteExchange
    share: 0.3
  mutation:
    _target_: evotransit.operators.pooling.mutation.RelocateMutation
    taxis: 3
    blink: 0.05
    spread: 0.1
  selection:
    _target_: evotransit.operators.selection.Tournament
    size: 2
  crossover_rate: 0.5
  mutation_rate: 0.9
budget:
  seconds: null
  evaluations: 300
threads: 1
seed: 0
experiment: format_1
