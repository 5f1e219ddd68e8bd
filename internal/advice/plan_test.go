package advice

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"rmdpx/internal/mdp"
	"rmdpx/internal/random"
	"rmdpx/internal/testkit"
	"rmdpx/internal/work"
)

// sampled returns a log's rows with some samples of each pair.
func sampled(m *mdp.Model, kernel mdp.Kernel, samples []int, source random.Source) (rows string) {
	counts, actions := make([]float64, len(kernel)), len(m.Actions)
	for pair, n := range samples {
		source.Multinomial(m.Row(counts, pair), n, m.Row(kernel, pair))
		for t, end := m.Transitions(pair); t < end; t++ {
			rows += fmt.Sprintf("%d,%d,%d,%v,%g\n", pair/actions, pair%actions, m.Next[t], m.Reward[t], counts[t])
		}
	}
	return rows
}

// gains are rises of the bound: as a plan expects, as it brings about, and from as many samples spread evenly.
type gains struct{ expected, planned, even float64 }

func followPlan(t *testing.T, m *mdp.Model, kernel mdp.Kernel, each, more int, stream random.Stream) gains {
	learn := func(rows string, plan int) *Report {
		return advise(t, Request{Log: text(head + rows), Discount: 0.9, Plan: plan, Draws: testkit.Effort(199, 0), Crew: work.NewCrew(2)})
	}
	log := sampled(m, kernel, slices.Repeat([]int{each}, m.NumPairs()), stream.At(0).Source())
	first, planned, total := learn(log, more), make([]int, m.NumPairs()), 0
	for _, s := range first.Plan.Samples {
		state, _ := strconv.Atoi(s.State)
		action, _ := strconv.Atoi(s.Action)
		planned[state*len(m.Actions)+action], total = s.Count, total+s.Count
	}
	if total != more {
		t.Fatalf("a plan of %d has %d samples", more, total)
	}
	after := func(samples []int) float64 {
		return learn(log+sampled(m, kernel, samples, stream.At(1).Source()), 0).Bound - first.Bound
	}
	return gains{first.Plan.Expected - first.Bound, after(planned), after(slices.Repeat([]int{more / m.NumPairs()}, m.NumPairs()))}
}

// randomModel has 15 states and 5 actions.
func randomModel(successors int, rewardByPair bool, seed int) (*mdp.Model, mdp.Kernel) {
	m, kernel := testkit.Random(15, 5, successors, uint64(seed))
	for pair := 0; rewardByPair && pair < m.NumPairs(); pair++ {
		row := m.Row(m.Reward, pair)
		copy(row, slices.Repeat(row[:1], len(row)))
	}
	return m, kernel
}
