# A logging policy that seldom leaves its habit, from many episodes.
domain:
  kind: file
  model: habit/model.csv
  initial: habit/initial.csv
  discount: 0.95
data:
  unit: episode
  max_steps: 60
  policy: habit/behaviour.csv
  rewards: drawn
  model: none
sample_sizes: [480]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
