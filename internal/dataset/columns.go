// Package dataset reads users' models, logs, policies and posterior draws, and
// writes policies and logs.
package dataset

import (
	"fmt"
	"math"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

var (
	colState       = table.Column{"state", "idstatefrom", "idstate", "from", "s", "obs", "observation"}
	colAction      = table.Column{"action", "idaction", "a"}
	colNext        = table.Column{"next_state", "idstateto", "to", "next", "s'", "next_obs", "next_observation"}
	colReward      = table.Column{"reward", "r"}
	colProbability = table.Column{"probability", "prob", "p"}
	colPrior       = table.Column{"prior"}
	colDraw        = table.Column{"draw", "idoutcome"}
	colCount       = table.Column{"count"}
	colEpisode     = table.Column{"episode"}
	colDone        = table.Column{"done", "terminal", "terminated"}
)

// sumTolerance is how far rounding may take probabilities from summing to 1.
const sumTolerance = 1e-3 + 1e-12

func readProbability(r *table.Reader, column int) float64 {
	p := r.Number(column)
	if p < 0 || p > 1+sumTolerance {
		r.Fail("%s is %g; write a probability between 0 and 1", r.Names[column], p)
	}
	return p
}

func readReward(r *table.Reader, column int) float64 {
	reward := r.Number(column)
	if math.Abs(reward) > mdp.MaxReward {
		r.Fail("%s is %g; rescale the rewards to lie within ±%g", r.Names[column], reward, mdp.MaxReward)
	}
	return reward + 0 // −0 becomes 0
}

// rescale makes probabilities sum to 1 if only rounding kept them from it.
func rescale(p []float64) (sum float64, ok bool) {
	sum = mdp.Sum(p)
	if ok = math.Abs(sum-1) <= sumTolerance; ok && sum != 1 {
		mdp.Normalize(p)
	}
	return sum, ok
}

func badSum(place input.Place, what string, sum float64) error {
	return place.Errorf("the probabilities of %s sum to %.6g; they must sum to 1, give or take 0.001", what, sum)
}

// An index finds a label under any of its spellings.
type index map[string]int

func newIndex(labels []string) index {
	ix := make(index, len(labels))
	for i, label := range labels {
		ix[table.Key(label)] = i
	}
	return ix
}

func (ix index) find(label string) (int, bool) {
	i, ok := ix[table.Key(label)]
	return i, ok
}

// translate returns each label's place in the index, or −1.
func (ix index) translate(labels []string) []int {
	places := make([]int, len(labels))
	for i, label := range labels {
		if at, ok := ix.find(label); ok {
			places[i] = at
		} else {
			places[i] = -1
		}
	}
	return places
}

// FindState returns the state that a flag or key, called what, names.
func FindState(m *mdp.Model, what, label string) (int, error) {
	return findState(m.Named(), what, label)
}

func findState(states []string, what, label string) (int, error) {
	state, ok := newIndex(states).find(label)
	if !ok {
		return 0, input.Errorf("%s names the state %q, which does not occur; use one of %s", what, label, input.List(states))
	}
	return state, nil
}

// PairName names a pair for a message.
func PairName(m *mdp.Model, state, pair int) string {
	return pairName(m.States[state], m.Actions[m.Action[pair]])
}

func pairName(state, action string) string {
	return fmt.Sprintf("state %.60q, action %.60q", state, action)
}
