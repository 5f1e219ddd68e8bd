package dataset

import (
	"rmdpx/internal/evidence"
	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
)

// MaxSamples is the most transitions that a log's counts may add up to.
const MaxSamples = 1e12

// A Log is the tally of a log of transitions. No tally depends on the order of the rows.
type Log struct {
	// Samples is the number of transitions.
	Samples float64
	// Episodes is the number of episodes; 0 if the log does not mark them.
	Episodes int
	// Ended counts the episodes that a done step ends.
	Ended float64
	// Limited counts the done steps that were taken for cuts, and Limit is the longest episodes' length.
	Limited float64
	Limit   int
	// Reordered says that the rows were put in the order of their times.
	Reordered bool
	// Jumps counts rows that do not start where their episode's last one ended.
	Jumps int
	// Unfinished counts the episodes whose last row was dropped for want of a successor.
	Unfinished int
	// Missing names the states that look like missing values, and ThroughMissing counts the steps lost to them.
	Missing        []string
	ThroughMissing float64
	Account        Account
	Scheme         Scheme
	Trail          evidence.Trail
	// Returns is nil unless the log has whole episodes with their rewards.
	Returns *Returns

	file            string
	states, actions []string
	tallies         []tally
	starts          []float64 // by state
	stops           []float64 // by state: the episodes that stop there without a done step
	terminal        []bool    // by state: whether done steps lead there, and no row leaves it
	lowest          float64   // the lowest reward of any row
	lowestLine      int32
	hasRewards      bool
	lows            lows
}

type tally struct {
	evidence.Entry
	line int // where the transition first stands
}

// idle reports whether the rows only pad an episode that is already over.
func (t *tally) idle() bool {
	low, high := t.Rewards.Range()
	return t.Next == t.State && low == 0 && high == 0
}

func (l *Log) noteReward(reward float64, line int32) {
	if reward < l.lowest || l.lowestLine == 0 {
		l.lowest, l.lowestLine = reward, line
	}
}

// EndedIn returns how many episodes ended, by a done step or in a state where the model ends.
func (l *Log) EndedIn(m *mdp.Model) int {
	ended := l.Ended
	for i, state := range newIndex(m.Named()).translate(l.states) {
		if state >= 0 && m.Terminal(state) {
			ended += l.stops[i]
		}
	}
	return min(int(ended), l.Episodes)
}

func (l *Log) place(line int) input.Place { return input.Place{File: l.file, Line: line} }

func (l *Log) pairName(t *tally) string { return pairName(l.states[t.State], l.actions[t.Action]) }

// Starts returns how many episodes begin in each of a model's states.
func (l *Log) Starts(m *mdp.Model) ([]float64, error) {
	starts := make([]float64, len(m.States))
	for i, state := range newIndex(m.Named()).translate(l.states) {
		if state >= 0 {
			starts[state] = l.starts[i]
		} else if l.starts[i] > 0 {
			return nil, l.place(0).Errorf("an episode starts in state %.60q, which the model lacks; add it there, or give --start", l.states[i])
		}
	}
	return starts, nil
}
