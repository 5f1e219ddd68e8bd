name: riverswim-prior
domain:
  kind: riverswim
  states: 6
  left_reward: 5
  right_reward: 10000
  discount: 0.95
  start: uniform
  support: all
prior:
  kind: dirichlet
  alpha: 1
truth: prior
delta: 0.05
sample_sizes: [10, 20, 50, 100, 200, 500, 1000]
repetitions: 100
posterior_draws: 1000
methods: [mean, hoeffding, hoeffding-monotone, bci, rsvf, clopper-pearson, var, percentile, holdout]
hoeffding:
  support: observed
rsvf:
  max_iterations: 20
soft_robust:
  weight: 0.5
seed: 1
