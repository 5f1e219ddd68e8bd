package cmd

import (
	"cmp"
	"context"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"rmdpx/internal/advice"
	"rmdpx/internal/dataset"
	"rmdpx/internal/input"
	"rmdpx/internal/machine"
	"rmdpx/internal/mdp"
	"rmdpx/internal/method"
	"rmdpx/internal/spec"
)

// adviceOptions serve both learn and certify.
type adviceOptions struct {
	request                            advice.Request
	model, baseline, policy, out, page string
	posterior                          []string
	start                              startFlags
	reading                            readingFlags
	json                               bool
}

func newLearn(c *console) *cobra.Command {
	var o adviceOptions
	cmd := &cobra.Command{
		Use:   "learn [LOG] --discount G",
		Short: "Learn a policy, and a lower bound on its return, from a log",
		Long: `Learn a policy and a lower bound on its return from a log with the columns
state, action, next_state and reward, and optionally episode, time, done,
truncated and count. Within an episode, the next row can supply next_state.
The usual names of Gym, D4RL and others are recognised; --column names the rest,
and --bin cuts numbers into ranges. Posterior draws made elsewhere can stand in
for the log.

The start is that of the log's episodes if it has them, else uniform.`,
		Example: `  rmdpx learn log.csv --discount 0.95
  rmdpx learn log.csv --discount 0.95 --baseline current.csv --out policy.csv
  rmdpx learn --posterior chain1.csv --posterior chain2.csv --model model.csv --discount 0.95`,
	}
	o.add(c, cmd)
	addChoice(cmd, &o.request.Method, "method", "the method's `NAME` (default crossfit; holdout under a stated prior, percentile with --posterior)", method.Names()...)
	addFlag(cmd, &o.out, "out", nonEmpty, "write the policy to this `FILE`")
	return cmd
}

func (o *adviceOptions) add(c *console, cmd *cobra.Command) {
	cmd.Args, cmd.RunE = takes(0, 1), c.action(func(_ context.Context, args []string) error { return o.run(c, args) })
	r := &o.request
	r.Delta = 0.05
	addDiscount(cmd, &r.Discount, &r.Horizon)
	addFlag(cmd, &r.Delta, "delta", spec.Delta, "the probability `D` with which the bound may fail")
	addFlag(cmd, &o.model, "model", nonEmpty, "a `FILE` that declares the possible transitions, their rewards, and optionally a prior")
	cmd.Flags().StringArrayVar(&o.posterior, "posterior", nil, "a `FILE` of posterior draws, in long format or CmdStan's; repeat for each chain")
	addFlag(cmd, &r.Alpha, "alpha", spec.Alpha, "the prior's pseudo-count `A` for each successor; auto is 1 in all")
	addFlag(cmd, &r.Draws, "draws", spec.Draws, "the number `N` of posterior draws to make")
	cmd.Flags().StringSliceVar(&r.Terminal, "terminal", nil, "the `STATES` in which the process ends")
	addFlag(cmd, &o.baseline, "baseline", nonEmpty, "compare with the policy in this `FILE`, or with the log's own actions if it is logged")
	addOptional(cmd, &r.MinReward, "min-reward", spec.Number(-mdp.MaxReward, mdp.MaxReward, ""), "no step can pay less than `R` (default: the lowest reward in the log)")
	addOptional(cmd, &r.MinReturn, "min-return", spec.Return, "no episode can return less than `R`")
	addFlag(cmd, &r.Plan, "plan", spec.Count(1, 1e9), "say where `N` more samples would raise the bound most")
	addFlag(cmd, &o.page, "report", nonEmpty, "write one HTML page on it all to this `FILE`")
	o.start.add(cmd)
	o.reading.add(cmd)
	c.addTableFlags(cmd)
	addSeed(cmd, &r.Seed)
	c.addWorkers(cmd)
	cmd.Flags().BoolVar(&o.json, "json", false, "print JSON")
}

func (o *adviceOptions) run(c *console, args []string) error {
	if len(args)+len(o.posterior) == 0 {
		return input.Errorf("there are no data; give a LOG, or draws with --posterior")
	}
	if err := o.checkOutputs(slices.Concat([]string{o.model, o.baseline, o.policy, o.start.initial}, args, o.posterior)); err != nil {
		return err
	}
	r := o.request
	r.Detailed = o.page != ""
	if err := o.reading.apply(&r); err != nil {
		return err
	}
	if _, err := os.Stat(o.baseline); o.baseline == "logged" && err != nil {
		r.LoggedBaseline, o.baseline = true, ""
	}
	if r.Baseline, r.Policy = c.optionalTable(o.baseline), c.optionalTable(o.policy); o.model != "" {
		model := c.model(o.model)
		r.Model = &model
	}
	r.Start, r.Memory, r.Crew = o.start.start(c), machine.SpareMemory(), c.crew
	for _, path := range args {
		log := c.table(path)
		r.Log = &log
	}
	for _, path := range o.posterior {
		r.Posterior = append(r.Posterior, c.table(path))
	}
	report, err := advice.Advise(r)
	if err != nil {
		return err
	}
	c.warnings = append(c.warnings, report.Warnings...)
	return o.deliver(c, r, report)
}

func (o *adviceOptions) checkOutputs(inputs []string) error {
	if o.page == "-" && o.json {
		return input.Errorf("--report - and --json both want standard output; give --report a file")
	}
	if o.page != "" && o.out != "" && samePath(o.page, o.out) {
		return input.Errorf("--report and --out both name %s; give each a file of its own", o.out)
	}
	return cmp.Or(checkPaths("--out", o.out, inputs...), checkPaths("--report", o.page, inputs...))
}

// deliver writes the files, and prints the answer unless one of them has taken standard output.
func (o *adviceOptions) deliver(c *console, r advice.Request, report *advice.Report) error {
	var scheme dataset.Scheme
	if report.Log != nil {
		scheme = report.Log.Scheme
	}
	free, err := c.savePolicy(o.out, scheme, report.Model, report.Policy)
	if err == nil && o.page != "" {
		err = c.write(o.page, c.newPage(r, report).Write)
	}
	switch {
	case err != nil || !free || o.page == "-":
		return err
	case o.json:
		return c.printJSON(newAdviceDocument(r, report, c.warnings))
	}
	if c.printAdvice(r, report, o.out); o.page != "" {
		c.printf("Wrote %s\n", o.page)
	}
	return nil
}
