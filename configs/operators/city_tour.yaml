defaults:
  - sampling: tour_wishes
  - crossover: tour_head
  - mutation: tour_edit
