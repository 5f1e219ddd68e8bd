# An experiment on a model file: when to service a pump.
# To try your own model, change the path. rmdpx spec pump.csv prints this one.
domain:
  kind: file
  model: pump.csv           # relative to this spec
  discount: 0.9
  start: new                # or uniform; or a file of probabilities under the key initial
  support: listed           # or all: every state is a possible successor
prior:
  kind: dirichlet
  alpha: auto               # 1/k on each of a pair's k successors
truth: fixed                # the file's probabilities
delta: 0.05
sample_sizes: [10, 30, 100, 300, 1000]
repetitions: 100
posterior_draws: auto
methods: [mean, hoeffding, clopper-pearson, rsvf, percentile, holdout]
