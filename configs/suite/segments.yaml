# Customer segments, whose shares only the logged starts show.
domain:
  kind: file
  model: segments/model.csv
  initial: segments/initial.csv
  discount: 0.9
data:
  unit: episode
  max_steps: 100
  rewards: drawn
  model: none
  start: logged
sample_sizes: [60]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
