package dataset

import (
	"math"
	"slices"

	"rmdpx/internal/evidence"
)

// chained reports whether every episode starts where the one before it stopped.
// So it does if the environment resets itself, but also in one long run that
// was cut into pieces, and in any log of one state.
func (o order) chained() bool { return o.boundaries > 0 && o.resets == o.boundaries }

// resetOdds is the log of the odds that the successors of steps so marked are
// draws from one distribution of starts, against their being what their pairs
// lead to where the log carries on.
func (e *endings) resetOdds(marks ...mark) float64 {
	carried, arrivals, total := map[evidence.Transition]float64{}, make([]float64, len(e.left)), 0.0
	for i := range e.tallies.entries {
		if t := &e.tallies.entries[i]; t.mark == carriesOn && e.left[t.State] {
			n := t.Rewards.Count()
			carried[t.Transition], arrivals[t.Next], total = n, arrivals[t.Next]+n, total+n
		}
	}
	usual := func(state int32) float64 { return (arrivals[state] + 1) / (total + float64(len(arrivals))) }
	// The starts are learned as they come, from a Dirichlet prior about the usual
	// successors: a weak one suits a single start, and a strong one suits many.
	odds := math.Inf(-1)
	for _, prior := range []float64{1, float64(len(arrivals))} {
		sum, starts, seen := 0.0, make([]float64, len(arrivals)), 0.0
		for _, list := range [][]markedTally{e.tallies.entries, e.latest.entries} {
			for i := range list {
				t := &list[i]
				if !slices.Contains(marks, t.mark) || t.Next == evidence.Ended || !e.left[t.Next] {
					continue
				}
				n, base := t.Rewards.Count(), usual(t.Next)
				sum += logRising(starts[t.Next]+prior*base, n) - logRising(seen+prior, n)
				sum -= n * math.Log((carried[t.Transition]+base)/(e.byPair[pairOf(t.Transition)].carried+1))
				starts[t.Next], seen = starts[t.Next]+n, seen+n
			}
		}
		odds = max(odds, sum)
	}
	return odds
}

// logRising is the log of x(x+1)…(x+n−1).
func logRising(x, n float64) float64 {
	high, _ := math.Lgamma(x + n)
	low, _ := math.Lgamma(x)
	return high - low
}

// cutsLeadToStarts reports whether the successors of cut steps are resets, and
// so of no use. Leaving those steps out only costs data, so chained episodes
// need little more evidence. Interleaved or shuffled ones need much.
func (e *endings) cutsLeadToStarts(limited bool) bool {
	if e.order.marks == 0 {
		return false
	}
	marks := []mark{isCut, endsAndCut}
	if limited {
		marks = append(marks, endsLast)
	}
	if e.Done == DoneCuts {
		marks = append(marks, ends)
	}
	const rounding, much = 1e-6, 14
	odds := e.resetOdds(marks...)
	return odds > much || e.order.chained() && (e.doneResets || odds > rounding || e.mostlyUnseen(marks))
}

// mostlyUnseen reports whether most steps so marked lead where their pairs never do otherwise.
func (e *endings) mostlyUnseen(marks []mark) bool {
	balance := 0.0
	for _, list := range [][]markedTally{e.tallies.entries, e.latest.entries} {
		for i := range list {
			switch t := &list[i]; {
			case !slices.Contains(marks, t.mark):
			case e.carried[t.Transition]:
				balance -= t.Rewards.Count()
			default:
				balance += t.Rewards.Count()
			}
		}
	}
	return balance > 0
}

// doubtResetRows warns of a log that gives each reset a row of its own, as
// Gymnasium's vector environments do: from the last state to a start, paying 0.
// The log's first row, which is a true step, is then unlike the other first rows.
func (e *endings) doubtResetRows() {
	const enough = 5
	o := e.order
	if !o.chained() || o.boundaries < enough || o.unpaidResets < o.boundaries {
		return
	}
	if o.first.reward != 0 || !o.endsAtFirst && len(e.ended) > 0 {
		e.log.Account.doubt("The row after each episode's last one starts where that stopped, and pays 0. Those rows were taken for steps. " +
			"If they only reset the environment, as in Gymnasium's vector environments, remove them.")
	}
}
