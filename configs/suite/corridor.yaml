# A long corridor, whose reward is far from the start.
domain:
  kind: file
  model: corridor/model.csv
  initial: corridor/initial.csv
  discount: 0.8
data:
  unit: pair
  rewards: drawn
  model: none
sample_sizes: [40]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
