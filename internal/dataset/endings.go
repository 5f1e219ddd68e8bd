package dataset

import (
	"math"

	"rmdpx/internal/evidence"
	"rmdpx/internal/mdp"
)

// A DoneMeaning says what done means on a step that the log elsewhere carries on from.
type DoneMeaning string

// The values of --done. The zero value is DoneAuto.
const (
	DoneAuto DoneMeaning = "auto"
	DoneEnds DoneMeaning = "ends"
	DoneCuts DoneMeaning = "cuts"
)

// endings works out which done steps end the process, and which only met a time limit.
type endings struct {
	*recorder
	// left marks the states that some row leaves, other than to idle there.
	left []bool
	// carried holds the transitions that go on somewhere, and ended those that
	// are done before the longest episodes' last step.
	carried, ended map[evidence.Transition]bool
	// byPair counts the same two kinds of step by pair.
	byPair map[evidence.Transition]fates
	// An environment that resets itself logs the next episode's start as a last
	// row's successor. These say that the log shows so of its done and its cut steps.
	doneResets, cutResets bool
}

type fates struct{ carried, ended float64 }

func pairOf(t evidence.Transition) evidence.Transition {
	return evidence.Transition{State: t.State, Action: t.Action}
}

func (r *recorder) survey() *endings {
	e := &endings{recorder: r, left: make([]bool, r.states.Len())}
	for _, list := range [][]markedTally{r.tallies.entries, r.latest.entries} {
		for i := range list {
			e.left[list[i].State] = e.left[list[i].State] || !list[i].idle()
		}
	}
	if r.order.marks == 0 {
		return e
	}
	e.carried, e.ended, e.byPair = map[evidence.Transition]bool{}, map[evidence.Transition]bool{}, map[evidence.Transition]fates{}
	for i := range r.tallies.entries {
		t := &r.tallies.entries[i]
		f := e.byPair[pairOf(t.Transition)]
		switch {
		case !e.left[t.State]:
		case t.mark == carriesOn:
			e.carried[t.Transition], f.carried = true, f.carried+t.Rewards.Count()
		case t.mark == ends:
			e.ended[t.Transition], f.ended = true, f.ended+t.Rewards.Count()
		}
		e.byPair[pairOf(t.Transition)] = f
	}
	e.doneResets = r.order.chained() && e.resetOdds(ends, endsLast) > math.Log(20)
	return e
}

// goesOn reports whether a done step leads to where the log elsewhere carries on.
func (e *endings) goesOn(t evidence.Transition) bool {
	if t.Next == evidence.Ended {
		return !e.named && e.byPair[pairOf(t)].carried > 0
	}
	return e.left[t.Next]
}

// contradiction returns a tally that is done, and whose very transition elsewhere is not.
func (e *endings) contradiction(list []markedTally) *tally {
	for i := range list {
		if t := &list[i]; (t.mark == ends || t.mark == endsLast) && e.carried[t.Transition] && e.goesOn(t.Transition) {
			return &t.tally
		}
	}
	return nil
}

// timeLimit reports whether the longest episodes are done because they ran out
// of time. They must all be done, on steps that rarely are elsewhere. One of
// them proves nothing, as some episode has to be the longest.
func (e *endings) timeLimit() bool {
	var done, surprise, most float64
	for i := range e.latest.entries {
		t := &e.latest.entries[i]
		done += t.Rewards.Count()
		if f := e.byPair[pairOf(t.Transition)]; f.carried > 0 && e.goesOn(t.Transition) {
			each := -math.Log((f.ended + 1) / (f.ended + f.carried + 2))
			surprise, most = surprise+each*t.Rewards.Count(), max(most, each)
		}
	}
	if e.longest < 2 || done < e.reached-1 {
		return false
	}
	return surprise-most > math.Log(100) || e.contradiction(e.latest.entries) != nil && (!e.doneResets || len(e.ended) == 0)
}

// decide reports whether done is a cut on the longest episodes' last step.
func (e *endings) decide() (limited bool, err error) {
	if e.Done == DoneEnds || e.Done == DoneCuts || e.order.cuts || e.trusted {
		return e.Done == DoneCuts, nil
	}
	limited = e.timeLimit()
	t := e.contradiction(e.tallies.entries)
	if t == nil && !limited {
		t = e.contradiction(e.latest.entries)
	}
	if t != nil && !e.doneResets {
		return false, e.place(t.line).Errorf("done marks the step from %s to state %.60q, which elsewhere carries on; "+
			"give --done ends if the process may end there, or --done cuts if that was a time limit",
			pairName(e.states.Text(t.State), e.actions.Text(t.Action)), e.states.Text(t.Next))
	}
	if !limited {
		e.doubtLongest()
	}
	return limited, nil
}

// alwaysDone reports whether a pair is done every time, and too often for a time limit to explain.
func (e *endings) alwaysDone(t evidence.Transition) bool {
	f := e.byPair[pairOf(t)]
	return f.carried == 0 && f.ended*math.Log(float64(e.order.rows)/float64(e.order.marks)) > math.Log(1e6)
}

// doubtLongest warns where the longest episodes alone are done on pairs that
// otherwise carry on, and no true successor shows whether that was an end.
func (e *endings) doubtLongest() {
	const often = 20
	for i := range e.latest.entries {
		t := &e.latest.entries[i]
		if f := e.byPair[pairOf(t.Transition)]; f.ended == 0 && f.carried >= often && e.goesOn(t.Transition) {
			e.log.Account.doubt("done on line %d was taken for an end, though it marks the longest episode, and %s otherwise always carries on. If that was a time limit, give --done cuts.",
				t.line, pairName(e.states.Text(t.State), e.actions.Text(t.Action)))
			return
		}
	}
}

// cutShort reports whether done steps of the kind were only cut.
func (e *endings) cutShort(t *markedTally, limited bool) bool {
	switch {
	case e.Done == DoneCuts && t.mark != endsAndCut:
		return e.goesOn(t.Transition) && !e.alwaysDone(t.Transition)
	case t.mark == ends || t.mark == endsLast && !limited:
		return false
	case t.mark == endsAndCut && e.order.bareCuts: // so the time limit does not set done
		return false
	case t.Next == evidence.Ended:
		f := e.byPair[pairOf(t.Transition)]
		return !e.named && (f.carried > 0 || f.ended == 0)
	}
	return e.cutResets || !e.ended[t.Transition] && !e.log.terminal[t.Next]
}

// resolve returns the tallies with every step either carrying on or ending.
// done belongs to the step: its successor is terminal only if no row leaves it.
func (e *endings) resolve() ([]markedTally, error) {
	limited, err := e.decide()
	if err != nil {
		return nil, err
	}
	e.cutResets = e.cutsLeadToStarts(limited)
	e.doubtResetRows()
	log, all := &e.log, append(e.tallies.entries, e.latest.entries...)
	log.terminal = make([]bool, len(e.left))
	for _, state := range e.overIn {
		log.terminal[state] = !e.left[state]
	}
	for i := range all {
		if t := &all[i]; t.mark == ends && t.Next != evidence.Ended && !e.left[t.Next] {
			log.terminal[t.Next] = true
		}
	}
	kept, seen, lost := all[:0], mdp.Empty(), mdp.Empty()
	for _, t := range all {
		low, high := t.Rewards.Range()
		if keep, byGuess := e.settle(&t, limited); keep {
			kept, seen = append(kept, t), seen.With(low).With(high)
		} else if byGuess {
			lost = lost.With(low).With(high)
		}
	}
	if e.Done != DoneCuts && lost.Low < seen.Low {
		return nil, e.place(0).Errorf("done falls on step %d as a time limit would, but only those steps pay as little as %g; "+
			"give --done ends if the process ends there, or --done cuts to leave them out", e.longest, lost.Low)
	}
	return kept, nil
}

// settle gives a tally its last word, and reports whether it is of use, and if
// not, whether that rests on the guess of a time limit.
func (e *endings) settle(t *markedTally, limited bool) (keep, byGuess bool) {
	log, n := &e.log, t.Rewards.Count()
	switch t.mark {
	case carriesOn:
		return true, false
	case paid, unpaid:
		return e.left[t.Next] == (t.mark == unpaid), false
	case ends, endsLast, endsAndCut:
		if !e.cutShort(t, limited) {
			if t.mark = ends; t.Next != evidence.Ended && e.left[t.Next] {
				t.Next = evidence.Ended
			} else if t.Next != evidence.Ended {
				log.terminal[t.Next] = true
			}
			if e.left[t.State] || !t.idle() {
				log.Ended += n
			}
			return true, false
		}
		if byGuess = t.mark != endsAndCut; byGuess {
			log.Limited, log.Limit = log.Limited+n, int(e.longest)
		}
	case isCut:
	}
	if keep = t.Next != evidence.Ended && !e.cutResets; !keep {
		log.Unfinished += int(n)
	}
	return keep, byGuess
}
