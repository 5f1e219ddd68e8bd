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
	discount, radius float64
	horizon          int
	start            startFlags
	out              string
	json             bool
}

func newSolve(c *console) *cobra.Command {
	var o solveOptions
	cmd := &cobra.Command{
		Use:   "solve MODEL --discount G",
		Short: "Solve a known model, plain or L1-robust",
		Long: `Solve a model with the columns state, action, next_state, probability and
reward. With --radius, nature may move each pair's probabilities by that much
in L1, among its listed successors. A state without rows is terminal.`,
		Example: `  rmdpx spec pump.csv > pump.csv
  rmdpx solve pump.csv --discount 0.9 --start new
  rmdpx solve pump.csv --discount 0.9 --radius 0.2 --out policy.csv`,
		Args: takes(1, 1),
		RunE: c.action(func(_ context.Context, args []string) error { return o.run(c, args[0]) }),
	}
	addDiscount(cmd, &o.discount, &o.horizon)
	addFlag(cmd, &o.radius, "radius", spec.Number(0, math.MaxFloat64, "a number from 0 up; 2 allows any distribution"), "the L1 radius `R` around each pair's probabilities")
	o.start.add(cmd)
	c.addTableFlags(cmd)
	c.addWorkers(cmd)
	addFlag(cmd, &o.out, "out", nonEmpty, "write the policy to this `FILE`")
	cmd.Flags().BoolVar(&o.json, "json", false, "print JSON, with every state's value")
	return cmd
}

type solveDocument struct {
	Return     float64           `json:"return"`
	ErrorBound float64           `json:"error_bound"`
	Start      string            `json:"start"`
	Values     map[string]number `json:"values"`
	policyDocument
	Warnings []string `json:"warnings"`
}

func (o *solveOptions) run(c *console, path string) error {
	if err := checkPaths(o.out, path, o.start.initial); err != nil {
		return err
	}
	m, kernel, err := dataset.ReadModel(c.table(path))
	if err != nil {
		return err
	}
	m.Discount = o.discount
	if err := dataset.SetHorizon(m, o.horizon); err != nil {
		return err
	}
	start, err := o.start.start(c).Apply(m)
	if err != nil {
		return err
	}
	solution := robust.Solve(m, robust.NewEqualBalls(m, kernel, o.radius), robust.Options{Crew: c.crew, Stage: c.crew.Begin("solving", robust.Units)})
	if err := c.checkLoops(m, solution); err != nil {
		return err
	}
	if free, err := c.savePolicy(o.out, dataset.Scheme{}, m, solution.Policy); !free {
		return err
	}

	slack := solution.Error
	if slack > 1e-7*max(mdp.MaxAbs(slices.DeleteFunc(slices.Clone(solution.Values), mdp.Unbounded)), 1e-6*mdp.MaxAbs(m.Reward)) {
		c.warn(fmt.Sprintf("with a discount this near 1, rounding may leave the values up to %.2g too low; lower --discount for more digits", slack))
		slack = 0
	}
	total := simplest(m.Return(solution.Values), slack)
	if o.json {
		values := make(map[string]number, len(m.States))
		for state, label := range m.Named() {
			values[label] = number(simplest(solution.Values[state], slack))
		}
		return c.printJSON(solveDocument{total, solution.Error, start, values, newPolicyDocument(m, solution.Policy), append([]string{}, c.warnings...)})
	}
	c.printf("Return: %.10g\nStart:  %s\n\n", total, start)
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
