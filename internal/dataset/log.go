package dataset

import (
	"math"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
)

// MaxSamples is the most transitions that a log's counts may add up to.
const MaxSamples = 1e12

// A Log is the tally of a log of transitions. Nothing in it but Starts and the
// line numbers depends on the order of the rows.
type Log struct {
	// Samples is the number of transitions.
	Samples float64
	// Episodes is the number of episodes; 0 if the log does not mark them.
	Episodes int
	// Jumps counts rows that do not start where their episode's last one ended.
	Jumps int
	// Unfinished counts the episodes whose last row was dropped for want of a successor.
	Unfinished int

	file            string
	states, actions []string
	tallies         []tally
	starts          []float64 // by state
	doneLine        []int     // by state: a line that marks it terminal, or 0
	hasRewards      bool
}

// ended is the successor of a row that ends its episode without naming a state.
const ended = math.MaxInt32

type transition struct{ state, action, next int32 }

type tally struct {
	transition
	line    int
	count   float64
	rewards mdp.Interval
	// The rewards' sum is kept to twice the precision, so that it comes out
	// the same for rows in any order, or added up in a count column.
	sum, carry float64
}

func (t *tally) add(reward, count float64) {
	t.count += count
	t.rewards = t.rewards.With(reward)
	term := float64(reward * count)
	sum := t.sum + term
	part := sum - t.sum
	t.carry += (t.sum - (sum - part)) + (term - part) + math.FMA(reward, count, -term)
	t.sum = sum
}

func (t *tally) meanReward() float64 {
	return min(max((t.sum+t.carry)/t.count, t.rewards.Low), t.rewards.High)
}

func (l *Log) place(line int) input.Place { return input.Place{File: l.file, Line: line} }

// startAsLogged gives the model the distribution of the episodes' first states.
func (l *Log) startAsLogged(m *mdp.Model) error {
	m.Initial = make([]float64, len(m.States))
	for i, state := range newIndex(namedStates(m)).translate(l.states) {
		if state >= 0 {
			m.Initial[state] = l.starts[i]
		} else if l.starts[i] > 0 {
			return l.place(0).Errorf("an episode starts in state %.60q, which the model lacks; add it there, or give --start", l.states[i])
		}
	}
	mdp.Normalize(m.Initial)
	return nil
}
