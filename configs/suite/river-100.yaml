# RiverSwim, from 100 samples of each pair.
domain:
  kind: file
  model: river/model.csv
  initial: river/initial.csv
  discount: 0.95
data:
  unit: pair
  rewards: drawn
  model: none
sample_sizes: [100]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
