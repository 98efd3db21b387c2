title: "Pareto routes: Matkan et al. (2017) repeated"
note: >-
  The paper's test network was only in a figure. Ours is a synthetic grid of the same kind, with equal lengths, one-way
  streets and barriers, so the counts of routes differ. The paper gives no population size or rates.
parts:
  - name: shortest
    sweep:
      - problem=pareto_routes
      - problem.objectives=[length_m]
      - problem.keep_ties=true
      - problem.simple_path=true
      - algorithm=paper,memetic,exact
      - seed=range(10)
  - name: four objectives
    sweep:
      - problem=pareto_routes
      - problem.objectives=paper
      - problem.keep_ties=true
      - problem.simple_path=true
      - algorithm=paper,memetic,exact
      - seed=range(10)
table: evotransit.analysis.papers.pareto_routes.table
