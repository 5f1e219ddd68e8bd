# A maze with a distant goal, explored at random.
domain:
  kind: file
  model: maze/model.csv
  initial: maze/initial.csv
  discount: 0.8
data:
  unit: episode
  max_steps: 200
  rewards: drawn
  model: none
sample_sizes: [100]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
