package cmd

import (
	"fmt"
	"slices"
	"strings"

	"rmdpx/internal/advice"
	"rmdpx/internal/dataset"
	"rmdpx/internal/mdp"
	"rmdpx/internal/method"
)

type adviceDocument struct {
	Method         string            `json:"method"`
	Delta          float64           `json:"delta"`
	Discount       float64           `json:"discount"`
	LowerBound     float64           `json:"lower_bound"`
	Guarantee      string            `json:"guarantee"`
	PriorFreeBound *float64          `json:"prior_free_bound"`
	PlugInEstimate float64           `json:"plug_in_estimate"`
	Start          string            `json:"start"`
	Policy         map[string]string `json:"policy"`
	// Mixtures gives the states where the policy is randomised.
	Mixtures map[string]map[string]float64 `json:"policy_probabilities,omitempty"`
	Warnings []string                      `json:"warnings"`
	Baseline *baselineDocument             `json:"baseline,omitempty"`
	Columns  *columnsDocument              `json:"columns,omitempty"`
	Episodes *episodesDocument             `json:"episodes,omitempty"`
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
	ImprovementLowerBound float64 `json:"improvement_lower_bound"`
	ProbabilityBetter     float64 `json:"probability_better"`
	Verdict               string  `json:"verdict"`
}

func newAdviceDocument(r advice.Request, report *advice.Report, warnings []string) adviceDocument {
	m := report.Model
	doc := adviceDocument{
		Method: report.Method.Name, Delta: r.Delta, Discount: r.Discount, LowerBound: report.Bound, Guarantee: report.Guarantee,
		PriorFreeBound: report.PriorFree, PlugInEstimate: report.Estimate, Start: report.Start,
		Policy: actionsByState(m, report.Policy), Mixtures: map[string]map[string]float64{},
		Warnings: append([]string{}, warnings...),
	}
	for state, label := range m.States {
		if pairs := takenPairs(m, report.Policy, state); len(pairs) > 1 {
			doc.Mixtures[label] = map[string]float64{}
			for _, pair := range pairs {
				doc.Mixtures[label][m.Actions[m.Action[pair]]] = report.Policy[pair]
			}
		}
	}
	if b := report.Baseline; b != nil {
		doc.Baseline = &baselineDocument{b.Improvement, b.Better, verdict(*b, r.Delta)}
	}
	if log := report.Log; log != nil {
		doc.Columns, doc.Episodes = &columnsDocument{map[dataset.Role]string{}, append([]string{}, log.Account.Ignored...)}, &episodesDocument{report.Ended, log.Episodes - report.Ended}
		for _, u := range log.Account.Used {
			doc.Columns.Used[u.Role] = u.Name
		}
	}
	return doc
}

func takenPairs(m *mdp.Model, policy mdp.Policy, state int) (pairs []int) {
	for pair, end := m.Pairs(state); pair < end && m.Decides(state); pair++ {
		if policy[pair] > 0 {
			pairs = append(pairs, pair)
		}
	}
	return pairs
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

func baselineName(r advice.Request) string {
	if r.LoggedBaseline {
		return "the logged actions"
	}
	return r.Baseline.Name
}

func (c *console) printAdvice(r advice.Request, report *advice.Report, saved string) {
	c.printf("Lower bound on the return: %s  (%s, δ = %g, discount %g)\n", roundDown(report.Bound), report.Method.Name, r.Delta, r.Discount)
	c.printWrapped(report.Guarantee)
	c.printf("\n")
	if report.PriorFree != nil {
		c.printf("Prior-free bound: %s  (proven at %s; far more cautious)\n", roundDown(*report.PriorFree), advice.Confidence(r.Delta))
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

// policyLines gives a line for each state or, if those are more than room, for
// each stretch of states that act alike.
func policyLines(m *mdp.Model, policy mdp.Policy, room int) (lines []string) {
	var states, actions []string
	for state, label := range m.States {
		pairs := takenPairs(m, policy, state)
		var parts []string
		for _, pair := range pairs {
			part := show(m.Actions[m.Action[pair]])
			if len(pairs) > 1 {
				part += fmt.Sprintf(" (%.3g)", policy[pair])
			}
			parts = append(parts, part)
		}
		if len(parts) > 0 {
			states, actions = append(states, show(label)), append(actions, strings.Join(parts, ", "))
		}
	}
	for first := 0; first < len(states); {
		length, label := 1, states[first]
		if len(states) > room {
			if length = slices.IndexFunc(actions[first:], func(a string) bool { return a != actions[first] }); length < 0 {
				length = len(states) - first
			}
		}
		if length > 1 {
			label += " … " + states[first+length-1]
		}
		lines, first = append(lines, label+"\t→ "+actions[first]), first+length
	}
	return lines
}
