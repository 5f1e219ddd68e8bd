package dataset

import (
	"math/bits"
	"math/rand/v2"

	"rmdpx/internal/evidence"
)

// A ledger holds a tally for each marked transition, in order of first sight.
// Its own hash table takes a tenth of a map's memory, and so stays in the cache.
type ledger struct {
	entries []markedTally
	slots   []int32 // a place in entries, plus 1; probed in turn
	seed    uint64
}

type markedTally struct {
	tally
	mark mark
}

// slot returns where a key is, or else the empty slot for it.
func (l *ledger) slot(key marked) *int32 {
	high, low := bits.Mul64(l.seed^uint64(uint32(key.State))<<32^uint64(uint32(key.Next)), 0x9e3779b97f4a7c15*(2*(uint64(key.Action)<<3|uint64(key.mark))+1))
	for at := (high ^ low) * 0xbf58476d1ce4e5b9 >> 32; ; at++ {
		slot := &l.slots[at&uint64(len(l.slots)-1)]
		if *slot == 0 || l.entries[*slot-1].Transition == key.Transition && l.entries[*slot-1].mark == key.mark {
			return slot
		}
	}
}

func (l *ledger) at(key marked, line int) *tally {
	if 2*len(l.entries) >= len(l.slots) {
		l.slots, l.seed = make([]int32, max(16, 2*len(l.slots))), rand.Uint64()
		for i := range l.entries {
			*l.slot(marked{l.entries[i].Transition, l.entries[i].mark}) = int32(i + 1)
		}
	}
	slot := l.slot(key)
	if *slot == 0 {
		l.entries = append(l.entries, markedTally{tally{evidence.Entry{Transition: key.Transition}, line}, key.mark})
		*slot = int32(len(l.entries))
	}
	return &l.entries[*slot-1].tally
}

func (l *ledger) merge(t tally, m mark) {
	into := l.at(marked{t.Transition, m}, t.line)
	into.line = min(into.line, t.line)
	into.Rewards.Merge(t.Rewards)
}
