# The pump, with noise that swamps the rewards.
domain:
  kind: file
  model: pump/model.csv
  initial: pump/initial.csv
  discount: 0.9
data:
  unit: episode
  max_steps: 50
  rewards: drawn
  reward_sd: 20
  model: none
sample_sizes: [40]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
