name: population
domain:
  kind: population
  capacity: 500
  bins: 20
  threshold: 300
  growth_sd: 0.15
  observation_sd: 20
  treatment_cost: 200
  discount: 0.9
  start: uniform
prior:
  kind: normal
  mean: [1.1, 0.001, -2.1e-06]
  sd: [0.05, 0.0002, 1e-06]
truth: prior
delta: 0.1
sample_sizes: [10, 20, 50, 100, 200]
repetitions: 100
posterior_draws: 1000
methods: [mean, hoeffding, hoeffding-monotone, bci, rsvf]
hoeffding:
  support: observed
rsvf:
  max_iterations: 20
soft_robust:
  weight: 0.5
seed: 1
