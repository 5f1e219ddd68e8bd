# Wet Chicken, from one episode of 1,000 steps.
domain:
  kind: file
  model: chicken/model.csv
  initial: chicken/initial.csv
  discount: 0.95
data:
  unit: episode
  max_steps: 1000
  policy: chicken/behaviour.csv
  rewards: drawn
  model: none
sample_sizes: [1]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
