package dataset

import (
	"cmp"
	"slices"

	"rmdpx/internal/evidence"
	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

func (r *recorder) place(line int) input.Place { return input.Place{File: r.file, Line: line} }

// episodic reports whether the rows make episodes. Without numbers that takes
// some mark, and rows that follow each other: samples that were shuffled, or
// sorted by state, may have a done column too.
func (r *recorder) episodic() bool {
	o := r.order
	switch {
	case r.numbered || !r.named:
		return true
	case !r.linked || o.marks == 0:
		return false
	case o.jumps == 0:
		return true
	}
	from, to := make([]float64, r.states.Len()), make([]float64, r.states.Len())
	for i := range r.tallies.entries {
		if t := &r.tallies.entries[i]; t.mark == carriesOn {
			from[t.State], to[t.Next] = from[t.State]+t.Rewards.Count(), to[t.Next]+t.Rewards.Count()
		}
	}
	mdp.Normalize(from)
	mdp.Normalize(to)
	return o.stays > r.states.Len() && float64(o.jumps) < float64(o.links)*(1-mdp.Dot(from, to))/4
}

// drain records the rows that are still waiting for another.
func (r *recorder) drain() {
	for _, chunk := range r.pending {
		for _, last := range chunk {
			r.flush(last)
		}
	}
	r.pending = nil
}

// finish settles what done means, and numbers the states and actions in the order of their labels.
func (r *recorder) finish() (*Log, error) {
	if r.drain(); r.err != nil {
		return nil, r.err
	}
	log := &r.log
	if log.file, log.Jumps = r.file, r.order.jumps; !r.episodic() {
		r.demote()
		r.starts, r.stops, r.order.boundaries = nil, nil, 0
	}
	if !r.numbered {
		log.Jumps = 0
	}
	ends := r.survey()
	entries, err := ends.resolve()
	if err != nil {
		return nil, err
	}
	var statePlace, actionPlace []int32
	if log.states, statePlace, err = sorted(r.states, log.Scheme.State); err != nil {
		return nil, err
	}
	if log.actions, actionPlace, err = sorted(r.actions, log.Scheme.Action); err != nil {
		return nil, err
	}
	if !r.KeepNA {
		entries = log.dropMissing(entries, statePlace)
	}
	log.starts, log.stops = renumber(r.starts, statePlace, len(log.states)), renumber(r.stops, statePlace, len(log.states))
	log.terminal, log.Episodes = renumber(log.terminal, statePlace, len(log.states)), int(mdp.Sum(r.starts))
	log.lows.arriving = renumber(log.lows.arriving, statePlace, len(log.states))
	log.Trail = r.finishTrail(statePlace, actionPlace)
	log.Returns = r.finishEarnings(statePlace, actionPlace, ends.cutResets)
	r.trail = trail{} // the log points into the recorder
	log.gather(entries, statePlace, actionPlace)
	if len(log.tallies) == 0 {
		return nil, r.place(0).Errorf("the log holds no transition; it needs a row with a next_state and a count above 0, or two rows of one episode")
	}
	if log.Samples > MaxSamples {
		return nil, r.place(0).Errorf("the counts add up to more than the limit of %g; check the count column", MaxSamples)
	}
	return log, nil
}

// renumber moves each value to its place. A place below 0 drops it.
func renumber[T any](byID []T, place []int32, size int) []T {
	out := make([]T, size)
	for id, value := range byID {
		if place[id] >= 0 {
			out[place[id]] = value
		}
	}
	return out
}

func (l *Log) gather(entries []markedTally, statePlace, actionPlace []int32) {
	for i := range entries {
		t := &entries[i]
		if t.State, t.Action = statePlace[t.State], actionPlace[t.Action]; t.Next != evidence.Ended {
			t.Next = statePlace[t.Next]
		}
		l.Samples += t.Rewards.Count()
	}
	slices.SortFunc(entries, func(a, b markedTally) int { return cmp.Or(a.Compare(b.Transition), a.line-b.line) })
	l.tallies = make([]tally, 0, len(entries))
	for _, t := range entries {
		if last := len(l.tallies) - 1; last >= 0 && l.tallies[last].Transition == t.Transition {
			l.tallies[last].Rewards.Merge(t.Rewards)
		} else {
			l.tallies = append(l.tallies, t.tally)
		}
	}
}

// dropMissing leaves out the steps into and out of states such as NA, and then
// the states. If no others are left, the steps into them stay: such a state is
// then never left, and so worth the least.
func (l *Log) dropMissing(entries []markedTally, place []int32) []markedTally {
	missing := make([]bool, len(l.states))
	for state, label := range l.states {
		if missing[state] = LooksMissing(label); missing[state] {
			l.Missing = append(l.Missing, label)
		}
	}
	if l.Missing == nil {
		return entries
	}
	drop := func(unwanted func(t markedTally) bool) {
		entries = slices.DeleteFunc(entries, func(t markedTally) bool {
			if unwanted(t) {
				l.ThroughMissing += t.Rewards.Count()
			}
			return unwanted(t)
		})
	}
	drop(func(t markedTally) bool { return missing[place[t.State]] })
	into := func(t markedTally) bool { return t.Next != evidence.Ended && missing[place[t.Next]] }
	if !slices.ContainsFunc(entries, func(t markedTally) bool { return !into(t) }) {
		return entries
	}
	drop(into)
	moved, kept := make([]int32, len(l.states)), l.states[:0]
	for state, label := range l.states {
		if moved[state] = -1; !missing[state] {
			moved[state], kept = int32(len(kept)), append(kept, label)
		}
	}
	for id := range place {
		place[id] = moved[place[id]]
	}
	l.states = kept
	return entries
}

// isMissing reports whether a cell is how some program writes a missing value.
func isMissing(cell []byte) bool {
	if len(cell) < 2 || len(cell) > 4 || cell[0]|0x20 != 'n' && cell[0] != '#' && cell[0] != '<' && cell[0] != '\\' {
		return false
	}
	return table.MarksMissing(string(cell))
}

// LooksMissing reports whether a label is how some program writes a missing value.
func LooksMissing(label string) bool { return isMissing([]byte(label)) }
