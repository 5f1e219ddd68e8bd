package dataset

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"rmdpx/internal/evidence"
	"rmdpx/internal/mdp"
)

// earnings adds up the returns of a log's episodes.
type earnings struct {
	sum, squares float64
	// open holds the discount that is left after the last steps of episodes that may have been cut.
	open   map[lastStep]float64
	powers []float64 // of the discount
}

type lastStep struct {
	evidence.Transition
	// length is 0 where it does not matter.
	length    int32
	done, cut bool
}

// weight returns what a reward counts for after some steps.
func (r *recorder) weight(steps int32) float64 {
	e := &r.earnings
	switch {
	case r.Horizon > 0 && int(steps) >= r.Horizon:
		return 0
	case steps >= 1<<12:
		return math.Pow(r.Discount, float64(steps))
	}
	for int(steps) >= len(e.powers) {
		e.powers = append(e.powers, math.Pow(r.Discount, float64(len(e.powers))))
	}
	return e.powers[steps]
}

// earnedBy returns an episode's return up to and with a step.
func (r *recorder) earnedBy(s step, reward float64) float64 {
	return s.earned + r.weight(s.length-1)*reward
}

// endEpisode takes an episode's last step.
func (r *recorder) endEpisode(s step, reward float64) {
	e, earned := &r.earnings, r.earnedBy(s, reward)
	e.sum, e.squares = e.sum+earned, e.squares+earned*earned
	if s.done && s.length < r.longest && r.surelyEnds(s.cut, s.length) || r.weight(s.length) == 0 {
		return
	}
	last := lastStep{Transition: s.Transition, done: s.done, cut: s.cut}
	if s.done || r.Horizon > 0 {
		last.length = s.length
	}
	if e.open == nil {
		e.open = map[lastStep]float64{}
	}
	e.open[last] += r.weight(s.length)
}

// Returns says what a log's episodes earned.
type Returns struct {
	// Mean is over the episodes, and Error is its standard error.
	Mean, Error float64
	cuts        []Cut
}

// A Cut is the last step of some episodes whose record stops before they do.
type Cut struct {
	// Next is below 0 if it is not known, and Action if a model lacks it.
	State, Action, Next int
	// Steps is the episodes' length, if there is a horizon.
	Steps int
	// Weight is the discount of what they would still have earned, as a share of all episodes.
	Weight float64
}

// finishEarnings returns nil unless the rows make whole episodes, in order.
func (r *recorder) finishEarnings(statePlace, actionPlace []int32, resets bool) *Returns {
	e, n := &r.earnings, float64(r.log.Episodes)
	if n == 0 || !r.linked || !r.log.hasRewards || r.order.links > 0 && !r.log.Trail.Chained {
		return nil
	}
	out := &Returns{Mean: e.sum / n, Error: math.Inf(1)}
	if n > 1 {
		out.Error = math.Sqrt(max(0, e.squares/n-out.Mean*out.Mean) / (n - 1))
	}
	// A map's order would change the last bits of sums.
	for _, last := range slices.SortedFunc(maps.Keys(e.open), func(a, b lastStep) int {
		return cmp.Or(a.Compare(b.Transition), cmp.Compare(a.length, b.length), cmp.Compare(e.open[a], e.open[b]), cmp.Compare(a.flags(), b.flags()))
	}) {
		if last.done && r.surelyEnds(last.cut, last.length) || statePlace[last.State] < 0 {
			continue
		}
		c := Cut{State: int(statePlace[last.State]), Action: int(actionPlace[last.Action]), Next: unknown, Steps: int(last.length), Weight: e.open[last] / n}
		if last.Next != unknown && last.Next != evidence.Ended && !resets {
			c.Next = int(statePlace[last.Next])
		}
		out.cuts = append(out.cuts, c)
	}
	return out
}

func (s lastStep) flags() (bits int) {
	for _, set := range []bool{s.done, s.cut} {
		if bits *= 2; set {
			bits++
		}
	}
	return bits
}

// Cuts returns the last steps of the episodes that were cut, in a model's numbers. It needs Returns.
func (l *Log) Cuts(m *mdp.Model) (cuts []Cut) {
	states, actions := newIndex(m.Named()).translate(l.states), newIndex(m.Actions).translate(l.actions)
	for _, c := range l.Returns.cuts {
		if c.State, c.Action = states[c.State], actions[c.Action]; c.Next >= 0 {
			c.Next = states[c.Next]
		}
		if c.State >= 0 {
			cuts = append(cuts, c)
		}
	}
	return cuts
}
