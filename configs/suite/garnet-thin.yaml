# A random sparse process, from four samples of each pair.
domain:
  kind: file
  model: garnet-thin/model.csv
  initial: garnet-thin/initial.csv
  discount: 0.9
data:
  unit: pair
  rewards: drawn
  model: none
sample_sizes: [4]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
