# A pump that is scrapped after 20 steps.
domain:
  kind: file
  model: pump/model.csv
  initial: pump/initial.csv
  horizon: 20
data:
  unit: episode
  rewards: drawn
  model: none
sample_sizes: [100]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
