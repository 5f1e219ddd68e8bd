# FrozenLake's chance of reaching the goal within 30 steps.
domain:
  kind: file
  model: lake/model.csv
  initial: lake/initial.csv
  horizon: 30
data:
  unit: episode
  rewards: drawn
  model: none
sample_sizes: [2000]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
