# A random sparse process under a good logging policy, with noisy rewards.
domain:
  kind: file
  model: expert-noisy/model.csv
  initial: expert-noisy/initial.csv
  discount: 0.95
data:
  unit: episode
  max_steps: 50
  policy: expert-noisy/behaviour.csv
  rewards: drawn
  reward_sd: 1
  model: none
sample_sizes: [100]
repetitions: 1000
posterior_draws: 233
methods: [crossfit, replay]
