package dataset

import (
	"cmp"
	"math"
	"slices"

	"rmdpx/internal/evidence"
)

// A clock is what one reading of a time column shows, row by row within each episode.
type clock struct {
	// broken is the first line that it cannot read, or 0.
	broken             int
	rises, falls, ties int
	// restarts counts the falls and ties that land on the very first time, and
	// midway those that come in the middle of a run of one episode's rows.
	restarts, midway int
	// runsOn counts the rises that come where such a run starts.
	runsOn int
	// gaps counts the rises that are more than the least one.
	least      float64
	even, gaps int

	first float64
	last  []float64 // by episode
}

func (c *clock) observe(now step, t float64, interrupted bool) {
	if math.IsNaN(t) {
		c.broken = cmp.Or(c.broken, int(now.line))
		return
	}
	if len(c.last) == 0 {
		c.first = t
	}
	for int(now.episode) >= len(c.last) {
		c.last = append(c.last, math.NaN())
	}
	rise := t - c.last[now.episode]
	switch c.last[now.episode] = t; {
	case math.IsNaN(rise):
		return
	case rise > 0:
		if c.rise(rise); interrupted {
			c.runsOn++
		}
		return
	case rise < 0:
		c.falls++
	default:
		c.ties++
	}
	if t == c.first {
		c.restarts++
	}
	if !interrupted {
		c.midway++
	}
}

func (c *clock) rise(by float64) {
	switch c.rises++; {
	case math.Abs(by-c.least) <= 1e-6*by:
		c.even++
	case by < c.least || c.least == 0:
		c.least, c.gaps, c.even = by, c.gaps+c.even, 1
	default:
		c.gaps++
	}
}

// counter reports whether the times count the steps of each episode anew.
func (c *clock) counter() bool { return c.rises > 0 && c.falls > 0 && c.restarts == c.falls+c.ties }

// A timedStep is a row with its time.
type timedStep struct {
	step
	stamp
}

// clockOf observes rows in the order that they stand.
func clockOf(rows []timedStep, reading int) *clock {
	c := &clock{}
	for _, row := range rows {
		c.observe(row.step, row.at[reading], false)
	}
	return c
}

// arrange returns the rows in the order of one reading of their times, or marks
// those at which the clock starts again.
func arrange(rows []timedStep, reading int, numbered bool) []timedStep {
	rows = slices.Clone(rows)
	c := clockOf(rows, reading)
	if c.falls > 2*c.rises { // newest first, which holds for equal times too
		slices.Reverse(rows)
		c = clockOf(rows, reading)
	}
	byTime := func(a, b timedStep) int {
		return cmp.Or(cmp.Compare(a.episode, b.episode), cmp.Compare(a.at[reading], b.at[reading]))
	}
	// Without numbers, times that often fall and never repeat are one run in disorder.
	if !c.counter() && (numbered || 3*c.falls > len(rows) && clockOf(slices.SortedFunc(slices.Values(rows), byTime), reading).ties == 0) {
		slices.SortStableFunc(rows, byTime)
		return rows
	}
	restart := restarter{ties: c.counter()}
	for i := range rows {
		restart.mark(&rows[i].step, rows[i].at[reading])
	}
	return rows
}

// A restarter marks the rows whose time is before that of their episode's last row.
type restarter struct {
	ties bool // whether an equal time counts too
	last []float64
}

func (r *restarter) mark(now *step, t float64) {
	for int(now.episode) >= len(r.last) {
		r.last = append(r.last, math.Inf(-1))
	}
	now.fresh, r.last[now.episode] = t < r.last[now.episode] || r.ties && t == r.last[now.episode], t
}

// fit is the log-likelihood of the recorded successors under their own
// frequencies. Rows in their true order are the more predictable.
func (r *recorder) fit() (fit float64) {
	byPair := map[evidence.Transition]float64{}
	for i := range r.tallies.entries {
		t := &r.tallies.entries[i]
		byPair[pairOf(t.Transition)] += t.Rewards.Count()
	}
	for i := range r.tallies.entries {
		t := &r.tallies.entries[i]
		fit += t.Rewards.Count() * math.Log(t.Rewards.Count()/byPair[pairOf(t.Transition)])
	}
	return fit
}

// prefers reports whether the rows make more sense in the order of a column
// that only its name says is a time. It might be a duration, or the hour of the
// day. sure says that its values look like a clock's, and likely that they may.
func prefers(byTime, asFiled *recorder, sure, likely bool) bool {
	a, b := byTime.order, asFiled.order
	switch {
	case byTime.named && !byTime.numbered && b.marks == 0:
		return byTime.episodic() && (sure || a.jumps == 0 && b.jumps > 0 && (likely || b.jumps > 2 && a.marks <= 2*b.jumps))
	case byTime.named:
		return a.jumps < b.jumps
	case a.strays != b.strays:
		return a.strays < b.strays
	case sure:
		return true
	}
	if gain := byTime.fit() - asFiled.fit(); math.Abs(gain) > 3+math.Sqrt(float64(a.rows))/2 && a.links == b.links {
		return gain > 0
	}
	return likely
}
