package advice

import (
	"fmt"
	"strings"

	"rmdpx/internal/dataset"
	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/method"
)

// An Answer is a policy with its bounds.
type Answer struct {
	Method method.Method
	Policy mdp.Policy
	// Bound is the return to count on.
	Bound float64
	// PriorFree is the policy's bound by a proof; nil without a log.
	PriorFree *float64
	Baseline  *method.Comparison
	// Iterations and Fallbacks are RSVF's.
	Iterations, Fallbacks int
}

// Answer chooses a policy, bounds its return, and compares it with the baseline.
// The method must have passed Check.
func (s *Study) Answer(m method.Method) Answer {
	p := &s.Problem
	result := m.Solve(p)
	a := Answer{Method: m, Policy: result.Policy, Bound: result.Bound, Iterations: result.Iterations, Fallbacks: result.Fallbacks}
	if s.in.Log != nil {
		bound := p.PriorFreeBound(result.Policy)
		a.PriorFree = &bound
	}
	if p.Baseline != nil {
		comparison := p.Compare(m, result)
		a.Baseline = &comparison
	}
	return a
}

// A Report is an answer with all that an analyst should know of it.
type Report struct {
	Answer
	Model *mdp.Model
	// Guarantee says when the bound holds.
	Guarantee string
	// Estimate is the policy's return if the data's frequencies were the truth.
	Estimate float64
	// Data and Start describe what the answer rests on.
	Data, Start string
	Warnings    []string
	// Log is nil if there was none. Ended counts its episodes that ended; the others were cut.
	Log   *dataset.Log
	Ended int
}

func (s *Study) report(a Answer) *Report {
	p := &s.Problem
	report := &Report{
		Answer: a, Model: p.Model, Guarantee: strings.ReplaceAll(a.Method.Guarantee, "{confidence}", Confidence(s.request.Delta)),
		Estimate: p.Estimate(a.Policy), Data: s.describeData(), Start: s.start,
	}
	if p.Evidence.Inferred && a.Method.Name != "mean" {
		report.Guarantee += fmt.Sprintf(" It takes the log to show every state, and no reward to be below %.6g.", p.Evidence.Rewards.Low)
	}
	if s.in.Log != nil {
		s.warnAboutThinPairs(a.Policy)
		report.Log, report.Ended = s.in.Log, s.in.Log.EndedIn(p.Model)
	}
	report.Warnings = s.warnings
	return report
}

// Confidence writes 1 − δ as a percentage.
func Confidence(delta float64) string { return fmt.Sprintf("%.13g%%", 100*(1-delta)) }

func (s *Study) describeData() string {
	m, states, pairs := s.Problem.Model, 0, 0
	for state := range m.States {
		if m.Decides(state) {
			states++
		}
	}
	for pair, action := range m.Action {
		if action != mdp.Synthetic && !s.Problem.Evidence.IsUnlogged(pair) {
			pairs++
		}
	}
	var parts []string
	if s.in.Log != nil {
		parts = append(parts, fmt.Sprintf("%.0f transitions", s.in.Log.Samples))
	}
	if s.Problem.FixedDraws {
		parts = append(parts, fmt.Sprintf("%d posterior draws", s.Problem.Draws))
	}
	return fmt.Sprintf("%s; %d states with %d actions in all", strings.Join(parts, ", "), states, pairs)
}

// Reading says in a line each which columns were used, and what became of the episodes.
func (r *Report) Reading() (columns, episodes string) {
	log := r.Log
	var used []string
	for _, u := range log.Account.Used {
		if used = append(used, string(u.Role)); u.Name != string(u.Role) {
			used[len(used)-1] += "=" + u.Name
		}
	}
	if columns = strings.Join(used, ", ") + "; none ignored"; log.Account.Ignored != nil {
		columns = strings.Join(used, ", ") + "; ignored " + input.List(log.Account.Ignored)
	}
	if log.Episodes == 0 {
		return columns, "not marked"
	}
	episodes = fmt.Sprintf("%d ended, %d cut", r.Ended, log.Episodes-r.Ended)
	if log.Limited > 0 {
		episodes += fmt.Sprintf("; done was taken for a time limit in %.0f", log.Limited)
	}
	if log.Unfinished > 0 {
		episodes += fmt.Sprintf("; the last row of %d has no successor", log.Unfinished)
	}
	if log.Reordered {
		episodes += "; rows put in order of time"
	}
	return columns, episodes
}
