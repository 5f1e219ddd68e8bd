# When to service a pump, from episodes.
domain:
  kind: file
  model: pump/model.csv
  initial: pump/initial.csv
  discount: 0.9
data:
  unit: episode
  max_steps: 50
  rewards: drawn
  model: none
sample_sizes: [40]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
