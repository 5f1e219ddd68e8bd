# Five steps among actions that are all alike.
domain:
  kind: file
  model: tied-actions/model.csv
  initial: tied-actions/initial.csv
  horizon: 5
data:
  rewards: drawn
  model: none
sample_sizes: [20]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
