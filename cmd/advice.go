package cmd

import (
	"fmt"
	"math"

	"rmdpx/internal/advice"
	"rmdpx/internal/dataset"
	"rmdpx/internal/mdp"
	"rmdpx/internal/method"
)

type adviceDocument struct {
	Method         string  `json:"method"`
	Delta          float64 `json:"delta"`
	Discount       float64 `json:"discount"`
	Horizon        int     `json:"horizon,omitempty"`
	LowerBound     float64 `json:"lower_bound"`
	Guarantee      string  `json:"guarantee"`
	PriorFreeBound *number `json:"prior_free_bound"`
	PlugInEstimate number  `json:"plug_in_estimate"`
	Start          string  `json:"start"`
	policyDocument
	Warnings []string          `json:"warnings"`
	Baseline *baselineDocument `json:"baseline,omitempty"`
	Columns  *columnsDocument  `json:"columns,omitempty"`
	Episodes *episodesDocument `json:"episodes,omitempty"`
}

type columnsDocument struct {
	Used    map[dataset.Role]string `json:"used"`
	Ignored []string                `json:"ignored"`
}

type episodesDocument struct {
	Ended int `json:"ended"`
	Cut   int `json:"cut"`
}

type baselineDocument struct {
	ImprovementLowerBound number  `json:"improvement_lower_bound"`
	ProbabilityBetter     float64 `json:"probability_better"`
	Verdict               string  `json:"verdict"`
}

func newAdviceDocument(r advice.Request, report *advice.Report, warnings []string) adviceDocument {
	doc := adviceDocument{
		Method: report.Method.Name, Delta: r.Delta, Discount: r.Discount, Horizon: r.Horizon, LowerBound: report.Bound, Guarantee: report.Guarantee,
		PriorFreeBound: (*number)(report.PriorFree), PlugInEstimate: number(report.Estimate), Start: report.Start,
		policyDocument: newPolicyDocument(report.Model, report.Policy), Warnings: append([]string{}, warnings...),
	}
	if b := report.Baseline; b != nil {
		doc.Baseline = &baselineDocument{number(b.Improvement), b.Better, verdict(*b, r.Delta)}
	}
	if log := report.Log; log != nil {
		doc.Columns, doc.Episodes = &columnsDocument{map[dataset.Role]string{}, append([]string{}, log.Account.Ignored...)}, &episodesDocument{report.Ended, log.Episodes - report.Ended}
		for _, u := range log.Account.Used {
			doc.Columns.Used[u.Role] = u.Name
		}
	}
	return doc
}

func verdict(b method.Comparison, delta float64) string {
	confidence := advice.Confidence(delta)
	switch {
	case b == method.Comparison{}:
		return "Nothing to switch to: this is the baseline's own policy."
	case b.Improvement > 0:
		return "Switch: this policy is better than the baseline, at " + confidence + " confidence."
	case b.Worse >= 1-delta:
		return "Keep the baseline: it is better, at " + confidence + " confidence."
	}
	return "Keep the baseline for now: these data do not show an improvement at " + confidence + " confidence."
}

func describeReturn(m *mdp.Model) string {
	if m.Horizon > 0 {
		return fmt.Sprintf("discount %g, horizon %d", m.Discount, m.Horizon)
	}
	return fmt.Sprintf("discount %g", m.Discount)
}

func baselineName(r advice.Request) string {
	if r.LoggedBaseline {
		return "the logged actions"
	}
	return r.Baseline.Name
}

func (c *console) printAdvice(r advice.Request, report *advice.Report, saved string) {
	c.printf("Lower bound on the return: %s  (%s, δ = %g, %s)\n", roundDown(report.Bound), report.Method.Name, r.Delta, describeReturn(report.Model))
	c.printWrapped(report.Guarantee)
	c.printf("\n")
	switch {
	case report.PriorFree == nil:
	case math.IsInf(*report.PriorFree, -1):
		c.printf("Prior-free bound: none\n")
	case report.Method.Name == "replay":
		c.printf("Prior-free bound: %s  (the better of two proofs that share δ)\n", roundDown(*report.PriorFree))
	default:
		c.printf("Prior-free bound: %s  (proven at %s; far more cautious)\n", roundDown(*report.PriorFree), advice.Confidence(r.Delta))
	}
	if report.Hint != "" {
		c.printWrapped(report.Hint)
	}
	c.printf("Plug-in estimate: %.6g  (no guarantee)\nStart: %s\nData:  %s\n", report.Estimate, report.Start, report.Data)
	if report.Log != nil {
		columns, episodes := report.Reading()
		c.printf("Columns:  %s\nEpisodes: %s\n", show(columns), episodes)
	}
	if b := report.Baseline; b != nil {
		c.printf("\nAgainst %s: improvement at least %s; better with probability %.3f\n", baselineName(r), roundDown(b.Improvement), b.Better)
		c.printWrapped(verdict(*b, r.Delta))
	}

	const shown = 8
	lines := policyLines(report.Model, report.Policy, shown)
	c.printf("\nPolicy:\n")
	c.printColumns(lines[:min(shown, len(lines))])
	switch {
	case len(lines) > shown && saved != "":
		c.printf("  … and more, all in %s\n", saved)
	case len(lines) > shown && r.Policy == nil:
		c.printf("  … and more; --out FILE writes it all\n")
	case len(lines) > shown:
		c.printf("  … and more, as in %s\n", r.Policy.Name)
	case saved != "":
		c.printf("Wrote %s\n", saved)
	}
}
