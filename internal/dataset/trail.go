package dataset

import (
	"cmp"
	"math"
	"slices"

	"rmdpx/internal/evidence"
	"rmdpx/internal/random"
)

// MaxTrail is the most steps whose order is kept. A longer log keeps a random sample.
const MaxTrail = 100_000

// A stamp places a row in time: by its clock, and by its episode's label if that is a number, else NaN.
type stamp struct {
	at     moment
	number float64
}

// A footprint is a row that the trail keeps.
type footprint struct {
	evidence.Step
	stamp
	row                   int
	episode, length, line int32
	// tallied is set once the successor is known.
	tallied, done, cut bool
}

// A trail samples a log's steps, each with the one before it.
type trail struct {
	// off makes it keep nothing.
	off    bool
	prints []footprint
	rows   int
	source random.Source
	// moves counts the rows that go on from one which changed the state, and jumps those that start elsewhere.
	moves, jumps int
	// dated says that the clock shows dates, and reading which way they are read.
	dated   bool
	reading int
}

// offer may keep a row. last is the one that it seems to go on from, or nil.
func (t *trail) offer(last, now *step, when stamp) {
	if t.off {
		return
	}
	before := evidence.Before{State: evidence.First}
	if last != nil {
		follows := last.Next == unknown || last.Next == now.State
		if follows {
			before = evidence.Before{State: last.State, Action: last.Action, Reward: last.reward}
		}
		if last.Next != last.State && (!follows || last.State != now.State) {
			if t.moves++; !follows {
				t.jumps++
			}
		}
	}
	slot := t.rows
	if slot == 0 {
		t.source = random.Seed(0).Source()
	}
	if t.rows++; slot < MaxTrail {
		t.prints = append(t.prints, footprint{})
	} else if slot = int(t.source.Float64() * float64(t.rows)); slot >= MaxTrail {
		return
	}
	t.prints[slot] = footprint{Step: evidence.Step{Before: before}, stamp: when, row: t.rows, episode: now.episode, length: now.length, line: now.line}
	now.slot = int32(slot + 1)
}

// complete gives a kept row its outcome, unless a later row has taken its place.
func (t *trail) complete(s step, reward float64) {
	if s.slot == 0 {
		return
	}
	if p := &t.prints[s.slot-1]; p.episode == s.episode && p.length == s.length && p.line == s.line {
		p.Transition, p.Reward, p.tallied, p.done, p.cut = s.Transition, reward, true, s.done, s.cut
	}
}

// chained reports whether the rows follow each other far more often than shuffled or sorted ones would.
func (t *trail) chained(states int) bool {
	from, to, chance := make([]float64, states), make([]float64, states), 0.0
	for i := range t.prints {
		if p := &t.prints[i]; p.tallied && p.Next != evidence.Ended {
			from[p.State], to[p.Next] = from[p.State]+1/float64(len(t.prints)), to[p.Next]+1/float64(len(t.prints))
		}
	}
	for state := range from {
		chance += from[state] * to[state]
	}
	return t.moves > 0 && float64(t.jumps) <= float64(t.moves)*(1-chance)/4
}

// surelyEnds reports whether a done step ended the process, and did not only meet a time limit.
func (r *recorder) surelyEnds(cut bool, length int32) bool {
	return (!cut || r.trusted) && r.Done != DoneCuts && (r.log.Limited == 0 || length < r.longest)
}

// finishTrail needs the ends to be resolved. It leaves out the steps whose successor may be a reset.
func (r *recorder) finishTrail(statePlace, actionPlace []int32) (out evidence.Trail) {
	t, timed := &r.trail, r.log.Account.Name(Time) != ""
	out.Chained = t.chained(r.states.Len()) || t.moves == 0 && r.order.links > 0 && (r.numbered || timed)
	if out.Timed = out.Chained || r.numbered || timed; !out.Timed {
		return out
	}
	r.sortTrail(timed)
	for _, p := range t.prints {
		switch s := p.Step; {
		case !p.tallied || p.done && !r.surelyEnds(p.cut, p.length) || !p.done && (p.cut || s.Next == evidence.Ended):
		case statePlace[s.State] >= 0 && (p.done || statePlace[s.Next] >= 0):
			if s.State, s.Action, s.Next = statePlace[s.State], actionPlace[s.Action], evidence.Ended; !p.done {
				s.Next = statePlace[p.Next]
			}
			if s.Before.State != evidence.First {
				s.Before.State, s.Before.Action = statePlace[s.Before.State], actionPlace[s.Before.Action]
			}
			out.Steps = append(out.Steps, s)
		}
	}
	out.Chained = out.Chained && slices.ContainsFunc(out.Steps, func(s evidence.Step) bool { return s.Before.State != evidence.First })
	out.Timed = len(out.Steps) > 1
	return out
}

// sortTrail goes by the clock, unless that only counts each episode's steps; else
// by the episodes' numbers, unless they are used again; else by the rows' order.
func (r *recorder) sortTrail(timed bool) {
	t, byNumber, byClock := &r.trail, r.numbered && r.order.strays == 0, timed && (r.trail.dated || !r.episodic())
	first := math.NaN()
	for i := range t.prints {
		p := &t.prints[i]
		byNumber = byNumber && !math.IsNaN(p.number)
		if at := p.at[t.reading]; timed && p.length == 1 {
			byClock, first = byClock || at != first && !math.IsNaN(first), at
		}
	}
	byClock = byClock && (r.numbered || t.dated)
	slices.SortFunc(t.prints, func(a, b footprint) int {
		switch {
		case byClock && a.at[t.reading] != b.at[t.reading]:
			return cmp.Compare(a.at[t.reading], b.at[t.reading])
		case byNumber && a.number != b.number:
			return cmp.Compare(a.number, b.number)
		case r.order.strays == 0 && a.episode != b.episode:
			return cmp.Compare(a.episode, b.episode)
		}
		return cmp.Compare(a.row, b.row)
	})
}

// StateLabel returns the label of a state of the Trail.
func (l *Log) StateLabel(state int) string { return l.states[state] }
