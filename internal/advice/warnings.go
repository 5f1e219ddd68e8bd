package advice

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"rmdpx/internal/dataset"
	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
)

func (s *study) warn(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, args...))
}

// named is how many pairs a warning names.
const named = 3

func few(pairs []string) string {
	if len(pairs) > named {
		return fmt.Sprintf("%s; and %d more", strings.Join(pairs[:named], "; "), len(pairs)-named)
	}
	return strings.Join(pairs, "; ")
}

func (s *study) warnAboutLog() {
	e := s.evidence
	if len(e.NeverLeft) > 0 {
		risk := ""
		if e.LowestReward > 0 {
			risk = " the bound may be too high:"
		}
		s.warn("State %s is never left in the log, and is taken to pay the lowest reward, %g, for ever. If the process ends there,%s say so with --terminal.",
			input.List(e.NeverLeft), e.LowestReward, risk)
	}
	switch {
	case len(e.Noisy) == 0:
	case e.Model.Open:
		s.warn("Rewards vary within one transition at %s. Their mean is used, and the bound does not cover reward noise; declare cautious rewards with --model to be safe.", few(e.Noisy))
	default:
		s.warn("The log's rewards differ from the declared ones at %s. The declared ones are used; check which are right.", few(e.Noisy))
	}
	if e.Ignored > 0 {
		s.warn("%.0f logged transitions leave a state that --terminal names, and were not used. Check that the process does end there.", e.Ignored)
	}
	if s.log.Unfinished > 0 {
		s.warn("The last row of %d episodes has no successor, and was not used. If the episodes truly end there, mark those rows in a done column.", s.log.Unfinished)
	}
	if s.log.Jumps > 0 && !s.Start.Given() {
		s.warn("%d rows do not start where their episode's previous row ended, so the episodes' first rows may not be their starts. Sort the log by time, or give --start or --initial.", s.log.Jumps)
	}
}

// thin is the sample count below which a pair is worth a warning.
const thin = 30

// warnAboutThinPairs ranks the policy's pairs by how far their sampling error
// can move the return: their share of the steps, times the range of their
// successors' worth, over the root of their count.
func (s *study) warnAboutThinPairs(policy mdp.Policy, kernel mdp.Kernel, values []float64) {
	m := s.problem.Model
	type suspect struct {
		state, pair   int
		samples, sway float64
	}
	var suspects []suspect
	share, z := m.Occupancy(policy, kernel), make([]float64, m.MaxSupport())
	for state := range m.States {
		for pair, end := m.Pairs(state); pair < end && m.Decides(state); pair++ {
			if n := mdp.Sum(m.Row(s.problem.Counts, pair)); n < thin && share[pair] > 0 && m.Support(pair) > 1 {
				targets := m.Targets(z, pair, values)
				suspects = append(suspects, suspect{state, pair, n, share[pair] * (slices.Max(targets) - slices.Min(targets)) / math.Sqrt(n+1)})
			}
		}
	}
	if len(suspects) == 0 {
		return
	}
	slices.SortStableFunc(suspects, func(a, b suspect) int { return cmp.Compare(b.sway, a.sway) })
	names := make([]string, len(suspects))
	for i, x := range suspects {
		if names[i] = dataset.PairName(m, x.state, x.pair); x.samples == 0 {
			names[i] += " (never logged)"
		} else {
			names[i] += fmt.Sprintf(" (n = %.0f)", x.samples)
		}
	}
	s.warn("The policy leans on pairs with under %d samples, most of all on %s. More data there would help most.", thin, few(names))
}
