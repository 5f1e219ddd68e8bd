# FrozenLake, explored at random.
domain:
  kind: file
  model: lake/model.csv
  initial: lake/initial.csv
  discount: 0.95
data:
  unit: episode
  max_steps: 200
  rewards: drawn
  model: none
sample_sizes: [2000]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
