# Adverts whose click rates differ.
domain:
  kind: file
  model: clicks-apart/model.csv
  initial: clicks-apart/initial.csv
  discount: 0.9
data:
  unit: pair
  rewards: drawn
  model: none
sample_sizes: [400]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
