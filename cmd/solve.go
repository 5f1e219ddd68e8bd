package cmd

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"rmdpx/internal/dataset"
	"rmdpx/internal/mdp"
	"rmdpx/internal/robust"
	"rmdpx/internal/spec"
)

type solveOptions struct {
	discount, radius float64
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
	addDiscount(cmd, &o.discount)
	addFlag(cmd, &o.radius, "radius", spec.Number(0, math.MaxFloat64, "a number from 0 up; 2 allows any distribution"), "the L1 radius `R` around each pair's probabilities")
	o.start.add(cmd)
	c.addTableFlags(cmd)
	addFlag(cmd, &o.out, "out", nonEmpty, "write the policy to this `FILE`")
	cmd.Flags().BoolVar(&o.json, "json", false, "print JSON, with every state's value")
	return cmd
}

type solveDocument struct {
	Return     float64            `json:"return"`
	ErrorBound float64            `json:"error_bound"`
	Start      string             `json:"start"`
	Values     map[string]float64 `json:"values"`
	Policy     map[string]string  `json:"policy"`
	Warnings   []string           `json:"warnings"`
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
	start, err := o.start.start(c).Apply(m)
	if err != nil {
		return err
	}
	solution := robust.Solve(m, robust.NewEqualBalls(m, kernel, o.radius), robust.Options{})
	if free, err := c.savePolicy(o.out, dataset.Scheme{}, m, solution.Policy); !free {
		return err
	}

	slack := solution.Error
	if slack > 1e-7*mdp.MaxAbs(solution.Values) {
		c.warn(fmt.Sprintf("with a discount this near 1, rounding may leave the values up to %.2g too low; lower --discount for more digits", slack))
		slack = 0
	}
	total := simplest(m.Return(solution.Values), slack)
	if o.json {
		values := make(map[string]float64, len(m.States))
		for state, label := range m.Named() {
			values[label] = simplest(solution.Values[state], slack)
		}
		return c.printJSON(solveDocument{total, solution.Error, start, values, actionsByState(m, solution.Policy), append([]string{}, c.warnings...)})
	}
	c.printf("Return: %.10g\nStart:  %s\n\n", total, start)
	const shown = 20
	lines := []string{"state\taction\tvalue"}
	for state, label := range m.Named()[:min(shown, len(m.Named()))] {
		action := "(terminal)"
		if m.Decides(state) {
			action = show(actionOf(m, solution.Policy, state))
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

// simplest returns a short decimal between low and low+slack, where the exact
// value is known to lie, so that 1000 does not show as 999.9999999999.
func simplest(low, slack float64) float64 {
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
