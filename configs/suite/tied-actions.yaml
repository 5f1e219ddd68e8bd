# Many actions of equal value, so that any seeming gain is luck.
domain:
  kind: file
  model: tied-actions/model.csv
  initial: tied-actions/initial.csv
  discount: 0.9
data:
  unit: pair
  rewards: drawn
  model: none
sample_sizes: [30]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
