name: bellman-gaussian
domain:
  kind: inventory
  levels: 5
  demand_sd: 1
  discount: 0
prior:
  kind: normal
  mean: [3]
  sd: [1]
truth: prior
delta: 0.05
sample_sizes: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150, 160, 170, 180, 190, 200]
repetitions: 200
posterior_draws: 1000
methods: [mean, hoeffding, hoeffding-monotone, bci, rsvf]
hoeffding:
  support: observed
rsvf:
  max_iterations: 20
soft_robust:
  weight: 0.5
seed: 1
