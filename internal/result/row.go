// Package result reads and writes the files of a run: its trials, summary,
// manifest and checkpoints.
package result

import (
	"errors"
	"strconv"
	"strings"

	"rmdpx/experiments"
)

// The files of a run, in its folder.
const (
	TrialsFile   = "trials.csv"
	SummaryFile  = "summary.csv"
	SpecFile     = "spec.yaml"
	ManifestFile = "manifest.json"
)

const trialsHeader = "method,samples,repetition,estimate,policy_return,optimal_return,regret,violated,iterations,fallbacks"

// A Row is a line of trials.csv.
type Row struct {
	Method              string
	Samples, Repetition int
	experiments.Outcome
}

// Append appends the row as CSV, without a line end. The numbers read back exactly.
func (r Row) Append(line []byte) []byte {
	line = append(line, r.Method...)
	for _, n := range [...]int{r.Samples, r.Repetition} {
		line = strconv.AppendInt(append(line, ','), int64(n), 10)
	}
	for _, x := range [...]float64{r.Estimate, r.PolicyReturn, r.OptimalReturn, r.Regret()} {
		line = strconv.AppendFloat(append(line, ','), x, 'g', -1, 64)
	}
	var violated int32
	if r.Violated {
		violated = 1
	}
	for _, n := range [...]int32{violated, r.Iterations, r.Fallbacks} {
		line = strconv.AppendInt(append(line, ','), int64(n), 10)
	}
	return line
}

var errNotARow = errors.New("not a row of trials")

func parseRow(line string) (Row, error) {
	name, rest, _ := strings.Cut(line, ",")
	var x [9]float64
	for i := range x {
		var cell string
		var err error
		cell, rest, _ = strings.Cut(rest, ",")
		if x[i], err = strconv.ParseFloat(cell, 64); err != nil {
			return Row{}, errNotARow
		}
	}
	return Row{Method: name, Samples: int(x[0]), Repetition: int(x[1]), Outcome: experiments.Outcome{
		Estimate: x[2], PolicyReturn: x[3], OptimalReturn: x[4],
		Violated: x[6] != 0, Iterations: int32(x[7]), Fallbacks: int32(x[8]),
	}}, nil
}
