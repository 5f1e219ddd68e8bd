package result

import (
	"fmt"
	"math"
	"strings"

	"rmdpx/experiments"
	"rmdpx/internal/mdp"
	"rmdpx/internal/method"
	"rmdpx/internal/table"
)

const summaryHeader = "method,samples,repetitions,regret_mean,regret_se,violation_rate,violation_low,violation_high,policy_loss_mean"

// A Cell is a line of summary.csv: one method at one sample size.
type Cell struct {
	Method               string
	Samples, Repetitions int
	Regret, RegretSE     float64
	ViolationRate        float64
	// Violations is an exact 95% interval for the rate.
	Violations mdp.Interval
	PolicyLoss float64
}

// Unsafe reports whether the violations are clearly more than δ allows.
func (c Cell) Unsafe(delta float64) bool { return c.Violations.Low > delta }

// summary returns the content of summary.csv. All rows must be known. Ten
// digits leave out the rounding that differs between processors.
func (t *Trials) summary() []byte {
	text := []byte(summaryHeader + "\n")
	e := t.Experiment
	for i, m := range e.Methods {
		for size, samples := range e.SampleSizes {
			c := summarize(t.outcomes[i*t.Count()+size*e.Repetitions:][:e.Repetitions])
			text = fmt.Appendf(text, "%s,%d,%d,%.10g,%.10g,%.10g,%.10g,%.10g,%.10g\n", m.Name, samples, e.Repetitions,
				c.Regret, c.RegretSE, c.ViolationRate, c.Violations.Low, c.Violations.High, c.PolicyLoss)
		}
	}
	return text
}

func summarize(outcomes []experiments.Outcome) (c Cell) {
	n, violations, squares := float64(len(outcomes)), 0.0, 0.0
	for _, o := range outcomes {
		c.Regret, c.PolicyLoss = c.Regret+o.Regret(), c.PolicyLoss+o.PolicyLoss()
		if o.Violated {
			violations++
		}
	}
	c.Regret, c.PolicyLoss = c.Regret/n, c.PolicyLoss/n
	for _, o := range outcomes {
		squares += (o.Regret() - c.Regret) * (o.Regret() - c.Regret)
	}
	c.RegretSE = math.Sqrt(squares / max(1, n-1) / n)
	c.ViolationRate, c.Violations = violations/n, method.BinomialInterval(violations, n, 0.025)
	return c
}

func readSummary(src table.Source) ([]Cell, error) {
	var layout table.Layout
	for name := range strings.SplitSeq(summaryHeader, ",") {
		layout = append(layout, table.Column{name})
	}
	r, err := table.Open(src, layout)
	if err != nil {
		return nil, err
	}
	var methods table.Labels
	var cells []Cell
	number := func(i int, low, high float64) float64 {
		x := r.Number(r.Find(layout[i]))
		if x < low || x > high {
			r.Fail("%s is %g, outside %g to %g; run the spec again to rewrite the summary", layout[i][0], x, low, high)
		}
		return x
	}
	for r.Next() {
		cells = append(cells, Cell{
			Method:  methods.Text(r.Label(r.Find(layout[0]), &methods)),
			Samples: int(number(1, 1, 1e15)), Repetitions: int(number(2, 1, 1e15)),
			Regret: number(3, 0, 1e150), RegretSE: number(4, 0, 1e150), ViolationRate: number(5, 0, 1),
			Violations: mdp.Interval{Low: number(6, 0, 1), High: number(7, 0, 1)}, PolicyLoss: number(8, -1e150, 1e150),
		})
	}
	return cells, r.Close()
}

// Readable rounds x to some significant digits for a table, without an exponent
// unless it is very large or small.
func Readable(x float64, digits int) string {
	size := math.Abs(x)
	if size < 1e-4 || size >= 1e9 {
		return fmt.Sprintf("%.*g", digits, x)
	}
	return fmt.Sprintf("%.*f", max(0, digits-1-int(math.Floor(math.Log10(size)))), x)
}
