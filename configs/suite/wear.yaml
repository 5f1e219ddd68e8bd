# Steady pay with a rare breakdown, which most pairs never show.
domain:
  kind: file
  model: wear/model.csv
  initial: wear/initial.csv
  discount: 0.95
data:
  unit: pair
  rewards: drawn
  model: none
sample_sizes: [30]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
