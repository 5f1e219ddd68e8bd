package dataset

import (
	"math"

	"rmdpx/internal/evidence"
	"rmdpx/internal/mdp"
)

// A low is the least that some episodes had earned, and the line on which one had. It is 0 if there are none.
type low struct {
	earned float64
	line   int32
}

func (l *low) note(other low) {
	if other.line > 0 && (l.line == 0 || other.earned < l.earned) {
		*l = other
	}
}

// lows keeps the lowest returns of a log's episodes, to hold --min-return against.
type lows struct {
	// whole covers the episodes that are surely over, and done those whose end may be a time limit.
	whole, done low
	arriving    []low // by state
}

func (l *lows) follow(horizon int, s step, earned float64, m mark) {
	switch now := (low{earned, s.line}); {
	case horizon > 0 && int(s.length) > horizon:
	case int(s.length) == horizon:
		l.whole.note(now)
	case s.done && m != endsAndCut:
		l.done.note(now)
	case s.Next != evidence.Ended:
		l.arriving = grown(l.arriving, s.Next)
		l.arriving[s.Next].note(now)
	}
}

// CheckReturns refuses a least return that an episode of the log falls below.
// The log must have been read with that MinReturn.
func (l *Log) CheckReturns(least float64, m *mdp.Model, rewards mdp.Interval) error {
	if l.Episodes == 0 || !l.hasRewards {
		return nil
	}
	lowest, noGains := l.lows.whole, rewards.High <= 0
	if l.Limited == 0 || noGains {
		lowest.note(l.lows.done)
	}
	for i, state := range newIndex(m.Named()).translate(l.states) {
		if noGains || state >= 0 && m.Ends(state) {
			lowest.note(l.lows.arriving[i])
		}
	}
	if lowest.line > 0 && lowest.earned < least-1e-9*max(math.Abs(least), rewards.Span()) {
		return l.place(int(lowest.line)).Errorf("the episode has returned %.6g by this row, below --min-return %g; lower the flag, or correct the log", lowest.earned, least)
	}
	return nil
}
