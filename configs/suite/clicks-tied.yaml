# Ten identical adverts, of which one looks best by luck.
domain:
  kind: file
  model: clicks-tied/model.csv
  initial: clicks-tied/initial.csv
  discount: 0.9
data:
  unit: pair
  rewards: drawn
  model: none
sample_sizes: [400]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
