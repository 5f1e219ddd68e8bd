package dataset

import (
	"rmdpx/internal/evidence"
	"rmdpx/internal/table"
)

// A step is a row of a log.
type step struct {
	evidence.Transition
	// slot is its place in the trail, plus 1, if it was given one.
	slot          int32
	reward, count float64
	earned        float64 // by its episode, before it
	episode, line int32
	length        int32 // of its episode so far
	done, cut     bool
	// final marks a row with no action, which gives its episode's last state.
	// If that action is a mark such as NA, it is only guessed to be none.
	final, guessed bool
	// fresh marks a row at which the clock starts again.
	fresh bool
}

// unknown is the successor of a row that leaves it to the next one.
const unknown = -1

// A mark says how the rows of a tally stand in their episodes.
type mark uint8

const (
	carriesOn  mark = iota
	ends            // done
	endsLast        // done, on the last step of the longest episodes
	endsAndCut      // done, and cut too
	isCut
	// A cut episode's final row may pay a reward. Its last step is kept both with
	// and without that, until it is known whether other rows carry on from there.
	paid
	unpaid
)

type marked struct {
	evidence.Transition
	mark mark
}

// A shape is what a log's columns say of its rows.
type shape struct {
	// named rows give their successor, and numbered ones their episode. Rows that
	// are linked follow each other; counted ones stand alone.
	named, numbered, linked, counted bool
	// trusted says that the done column's name rules out a time limit.
	trusted bool
}

// A recorder ties the rows of a log into episodes and tallies them, whether
// they are a file's or a simulator's.
type recorder struct {
	shape
	Reading
	file            string
	states, actions *table.Labels

	tallies ledger
	latest  ledger // the steps marked endsLast, which a longer episode demotes
	longest int32
	reached float64 // how many episodes are that long

	pending  [][]step  // by episode, in chunks: its last row, which the next may complete
	starts   []float64 // by state
	stops    []float64 // by state: the episodes that stop there without ending
	overIn   []int32   // states in which an episode was over before its first step
	order    order
	trail    trail
	earnings earnings
	log      Log
	err      error
}

func (r *recorder) add(now step, when stamp) {
	r.order.observe(now)
	last := r.lastOf(now.episode)
	if !r.linked {
		r.addAlone(last, now, when)
		return
	}
	var before *step
	switch {
	case last.line == 0:
		r.begin(r.order.previous, &now)
	case now.final && !last.final && !now.fresh:
		r.close(*last, now)
		now.guessed = now.guessed && !last.done && !last.cut
	case last.done && r.pads(*last, now):
		return
	case last.over() || now.fresh:
		r.order.boundary(*last, now, r.numbered)
		r.flush(*last)
		r.begin(*last, &now)
	default:
		r.link(*last, &now)
		before = last
	}
	if !now.final {
		r.trail.offer(before, &now, when)
	}
	*last, r.order.previous = now, now
}

// addAlone takes a row that no column ties to others. It may still follow the last one.
func (r *recorder) addAlone(last *step, now step, when stamp) {
	switch {
	case r.counted:
	case last.line == 0:
		r.trail.offer(nil, &now, when)
	default:
		r.trail.offer(last, &now, when)
	}
	if r.record(now); r.numbered && last.line == 0 {
		count(&r.starts, now.State)
	}
	*last = now
	last.final = true // it is recorded already
}

// lastOf grows pending a chunk at a time, so that it is never held twice.
func (r *recorder) lastOf(episode int32) *step {
	r.pending = grown(r.pending, episode/chunkSize)
	chunk := &r.pending[episode/chunkSize]
	if *chunk == nil && episode >= chunkSize {
		*chunk = make([]step, chunkSize)
	}
	*chunk = grown(*chunk, episode%chunkSize)
	return &(*chunk)[episode%chunkSize]
}

// pads reports whether a row only fills up an episode that is already over.
func (r *recorder) pads(last, now step) bool {
	stays := now.State == last.Next && (now.Next == now.State || now.Next == unknown)
	return now.reward == 0 && !now.fresh && (stays && (r.numbered || now.done) || r.numbered && now.done && !r.named)
}

func (r *recorder) begin(before step, now *step) {
	if !before.final && (before.done || before.cut) && before.Next != unknown && before.Next != evidence.Ended {
		if r.order.boundaries++; before.Next == now.State {
			if r.order.resets++; now.reward == 0 {
				r.order.unpaidResets++
			}
		}
	}
	count(&r.starts, now.State)
	if !now.final {
		r.grow(now, 1)
		return
	}
	if now.done {
		r.overIn = append(r.overIn, now.State)
	}
	if now.reward != 0 && r.err == nil {
		r.err = r.place(int(now.line)).Errorf("the row pays %g, but has no action and no step before it; give it an action, or remove it", now.reward)
	}
}

// grow gives a row its place in its episode.
func (r *recorder) grow(now *step, length int32) {
	if now.length = length; length > r.longest {
		r.demote()
		r.longest, r.reached = length, 0
	}
	if length == r.longest {
		r.reached++
	}
}

func (r *recorder) demote() {
	for _, t := range r.latest.entries {
		r.tallies.merge(t.tally, ends)
	}
	r.latest = ledger{}
}

// link ties a row to the one before it, which does not end its episode.
func (r *recorder) link(last step, now *step) {
	if now.episode != r.order.previous.episode && r.order.comeback.line == 0 {
		r.order.comeback = *now
	}
	if last.Next == unknown {
		last.Next = now.State
	}
	r.record(last)
	if r.order.links++; last.Next != now.State {
		// Without numbers, only this shows where a time limit cut an episode.
		if r.order.jumps++; !r.numbered {
			count(&r.stops, last.Next)
			r.endEpisode(last, last.reward)
			r.begin(last, now)
			return
		}
	}
	now.earned = r.earnedBy(last, last.reward)
	r.grow(now, last.length+1)
}

// close completes an episode's last step by its final row, whose reward is
// paid on arrival, a step later.
func (r *recorder) close(last, final step) {
	if last.Next == unknown || last.Next == evidence.Ended {
		last.Next = final.State
	}
	last.done, last.cut = last.done || final.done, last.cut || final.cut
	withFinal := last.reward + r.Discount*final.reward
	if r.log.noteReward(final.reward, final.line); r.RewardsKnown {
		withFinal = last.reward
	}
	if r.endEpisode(last, withFinal); !last.done && withFinal != last.reward {
		r.tallies.at(marked{last.Transition, unpaid}, int(last.line)).Rewards.Add(last.reward, 1)
		r.tallies.at(marked{last.Transition, paid}, int(last.line)).Rewards.Add(withFinal, 1)
		count(&r.stops, last.Next)
		return
	}
	r.log.noteReward(last.reward, last.line)
	r.tally(last, withFinal)
	if !last.done {
		count(&r.stops, last.Next)
	}
}

// flush records a row that no other follows in its episode.
func (r *recorder) flush(last step) {
	if last.final || last.line == 0 {
		return
	}
	if r.endEpisode(last, last.reward); last.Next == unknown && !last.done {
		r.log.Unfinished++
	} else if r.record(last); !last.done {
		count(&r.stops, last.Next)
	}
}

func (r *recorder) record(s step) {
	r.log.noteReward(s.reward, s.line)
	r.tally(s, s.reward)
}

func (r *recorder) tally(s step, reward float64) {
	if s.Next == unknown {
		s.Next = evidence.Ended
	}
	into, m := &r.tallies, carriesOn
	switch {
	case s.done && s.cut && !r.trusted:
		m = endsAndCut
	case s.done && s.length == r.longest && r.linked:
		into, m = &r.latest, endsLast
	case s.done:
		m = ends
	case s.cut:
		m = isCut
	}
	if r.MinReturn != nil && r.linked {
		r.log.lows.follow(r.Horizon, s, r.earnedBy(s, reward), m)
	}
	r.trail.complete(s, reward)
	into.at(marked{s.Transition, m}, int(s.line)).Rewards.Add(reward, s.count)
}

// count adds one to an entry of a slice that grows as needed.
func count(counts *[]float64, i int32) {
	*counts = grown(*counts, i)
	(*counts)[i]++
}

// grown returns the slice, lengthened if need be to have an entry i.
func grown[T any](s []T, i int32) []T {
	if short := int(i) + 1 - len(s); short > 0 {
		return append(s, make([]T, short)...)
	}
	return s
}
