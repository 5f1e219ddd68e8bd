# One decision with rare, large losses.
domain:
  kind: file
  model: claims/model.csv
  initial: claims/initial.csv
  discount: 0.9
data:
  unit: pair
  rewards: drawn
  model: none
sample_sizes: [150]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
