title: "Ride pooling: Rangriz and Saberian (2021) repeated"
note: >-
  The paper's streets in Tehran and its riders are not published. Ours are synthetic, with as many junctions, streets,
  riders and taxis, and the same range of delays. The paper gives no population size or stopping tolerance.
parts:
  - name: occupancy
    sweep:
      - problem=ride_pooling
      - problem.dispatch=batch
      - problem.max_riders_per_taxi=4
      - algorithm=paper,greedy,memetic
      - seed=range(3)
table: evotransit.analysis.papers.ride_pooling.table
