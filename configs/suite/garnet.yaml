# A random sparse process, from episodes.
domain:
  kind: file
  model: garnet/model.csv
  initial: garnet/initial.csv
  discount: 0.95
data:
  unit: episode
  max_steps: 50
  rewards: drawn
  model: none
sample_sizes: [100]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
