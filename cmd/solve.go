package cmd

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"rmdpx/internal/dataset"
	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/robust"
	"rmdpx/internal/spec"
)

type solveOptions struct {
	discount, radius        float64
	horizon                 int
	start                   startFlags
	out, reach, rectangular string
	json                    bool
}

func newSolve(c *console) *cobra.Command {
	var o solveOptions
	cmd := &cobra.Command{
		Use:   "solve MODEL --discount G",
		Short: "Solve a known model: plain, L1-robust, or with intervals",
		Long: `Solve a model with the columns state, action, next_state, probability and
reward, or PRISM's X.tra, or Storm's X.drn. A state without rows is terminal.

With low and high in place of probability, nature picks the worst probabilities
within those intervals. With --radius, it may move them by that much in L1,
among the listed successors.`,
		Example: `  rmdpx spec pump.csv > pump.csv
  rmdpx solve pump.csv --discount 0.9 --start new
  rmdpx solve pump.csv --discount 0.9 --radius 0.2 --out policy.csv
  rmdpx solve robot.tra --reach goal`,
		Args: takes(1, 1),
		RunE: c.action(func(_ context.Context, args []string) error { return o.run(c, args[0]) }),
	}
	addDiscount(cmd, &o.discount, &o.horizon)
	addFlag(cmd, &o.radius, "radius", spec.Number(0, math.MaxFloat64, "a number from 0 up; 2 allows any distribution"), "the L1 radius `R` around each pair's probabilities")
	addChoice(cmd, &o.rectangular, "rectangular", "whose budget the radius is: each `pair`'s (the default), or each state's", "pair", "state")
	addFlag(cmd, &o.reach, "reach", nonEmpty, "maximise the probability of reaching the states with this `LABEL`, or the state of that name")
	o.start.add(cmd)
	c.addTableFlags(cmd)
	c.addWorkers(cmd)
	addFlag(cmd, &o.out, "out", nonEmpty, "write the policy to this `FILE`")
	cmd.Flags().BoolVar(&o.json, "json", false, "print JSON, with every state's value")
	return cmd
}

type solveDocument struct {
	Return     float64           `json:"return"`
	ErrorBound number            `json:"error_bound"`
	Start      string            `json:"start"`
	Values     map[string]number `json:"values"`
	policyDocument
	Warnings []string `json:"warnings"`
}

func (o *solveOptions) run(c *console, path string) error {
	if err := checkPaths("--out", o.out, path, o.start.initial); err != nil {
		return err
	}
	known, err := dataset.ReadKnown(c.model(path), o.reach)
	if err != nil {
		return err
	}
	m := known.Model
	m.Discount = o.discount
	if err := dataset.SetHorizon(m, o.horizon); err != nil {
		return err
	}
	start, err := o.start.start(c).Apply(m)
	if err != nil {
		return err
	}
	solution, err := o.solve(c, known)
	if err != nil {
		return err
	}
	if free, err := c.savePolicy(o.out, dataset.Scheme{}, m, solution.Policy); !free {
		return err
	}

	slack := solution.Error
	if solution.Unsettled {
		c.warn("the policy was still improving when the solver stopped, and there may be no best one. It earns these values, but another may earn more; a --horizon or a --discount below 1 always has a best policy")
		solution.Error = math.Inf(1)
	} else if slack > 1e-7*max(mdp.MaxAbs(slices.DeleteFunc(slices.Clone(solution.Values), mdp.Unbounded)), 1e-6*mdp.MaxAbs(m.Reward)) {
		c.warn(fmt.Sprintf("with a discount this near 1, rounding may leave the values up to %.2g too low; lower --discount for more digits", slack))
		slack = 0
	}
	total := simplest(m.Return(solution.Values), slack)
	if o.json {
		values := make(map[string]number, len(m.States))
		for state, label := range m.Named() {
			values[label] = number(simplest(solution.Values[state], slack))
		}
		return c.printJSON(solveDocument{total, number(solution.Error), start, values, newPolicyDocument(m, solution.Policy), append([]string{}, c.warnings...)})
	}
	c.printf("Return: %.10g%s\nStart:  %s\n\n", total, o.meaning(), start)
	const shown = 20
	lines := []string{"state\taction\tvalue"}
	for state, label := range m.Named()[:min(shown, len(m.Named()))] {
		action := "(terminal)"
		if m.Decides(state) {
			action = describeState(m, solution.Policy, state)
		}
		lines = append(lines, fmt.Sprintf("%s\t%s\t%.10g", show(label), action, simplest(solution.Values[state], slack)))
	}
	if c.printColumns(lines); len(m.Named()) > shown {
		c.printf("  … and %d more states; --json and --out give them all\n", len(m.Named())-shown)
	}
	if o.out != "" {
		c.printPaths([]string{o.out})
	}
	return nil
}

func (o *solveOptions) solve(c *console, known *dataset.Known) (robust.Solution, error) {
	m := known.Model
	var nature robust.Nature
	switch {
	case known.Kernel == nil && (o.radius > 0 || o.rectangular == "state"):
		return robust.Solution{}, input.Errorf("the model's intervals already say what nature may do; leave out --radius and --rectangular")
	case known.Kernel == nil:
		nature = robust.NewBoxes(m, known.Low, known.High)
	case o.rectangular == "state" && o.radius > 0:
		nature = robust.NewBudgets(m, known.Kernel, o.radius)
	default:
		nature = robust.NewEqualBalls(m, known.Kernel, o.radius)
	}
	if o.reach != "" {
		for t := range m.Reward {
			m.Reward[t] *= m.Discount // a target counts when it is reached, a step after the move
		}
	}
	solution := robust.Solve(m, nature, robust.Options{Crew: c.crew, Stage: c.crew.Begin("solving", robust.Units)})
	for _, state := range known.Targets {
		solution.Values[state] = 1
	}
	return solution, c.checkLoops(m, solution)
}

func (o *solveOptions) meaning() string {
	switch {
	case o.reach == "":
		return ""
	case o.discount < 1:
		return fmt.Sprintf(", the discounted probability of reaching %q", o.reach)
	}
	return fmt.Sprintf(", the probability of reaching %q", o.reach)
}

// checkLoops refuses a total reward that is unbounded, and warns of other states whose is.
func (c *console) checkLoops(m *mdp.Model, s robust.Solution) error {
	switch {
	case len(s.Paying) > 0:
		return input.Errorf("a loop through state %s pays for ever, so the total reward is unbounded; give --horizon, or a --discount below 1", dataset.NameStates(m, s.Paying))
	case mdp.Unbounded(m.Return(s.Values)):
		return input.Errorf("the start cannot avoid losing for ever in state %s, so the total reward is unbounded; give --horizon, or a --discount below 1", dataset.NameStates(m, s.Losing))
	case len(s.Losing) > 0:
		c.warn(fmt.Sprintf("state %s loses for ever, so it has no finite value; the policy keeps clear of it", dataset.NameStates(m, s.Losing)))
	}
	return nil
}

// simplest returns a short decimal between low and low+slack, where the exact
// value is known to lie, so that 1000 does not show as 999.9999999999.
func simplest(low, slack float64) float64 {
	if mdp.Unbounded(low) {
		return mdp.Infinite(low)
	}
	if low <= 0 && low+slack >= 0 {
		return 0
	}
	for _, digits := range []int{6, 9, 12} {
		x, _ := strconv.ParseFloat(strconv.FormatFloat(low+slack/2, 'g', digits, 64), 64)
		if x >= low && x <= low+slack {
			return x
		}
	}
	return low
}
