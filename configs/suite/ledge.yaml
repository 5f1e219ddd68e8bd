# The total cost of a slippery walk past a cliff. Nothing limits the loss, so replay has no floor.
domain:
  kind: file
  model: ledge/model.csv
  initial: ledge/initial.csv
  discount: 1
data:
  rewards: drawn
  model: none
sample_sizes: [50]
repetitions: 1000
posterior_draws: 233
methods: [crossfit]
