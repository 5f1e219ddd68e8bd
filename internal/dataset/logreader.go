package dataset

import (
	"cmp"
	"math"
	"slices"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// ReadLog reads a log. Rewards are optional where a model supplies them.
func ReadLog(src table.Source, needRewards bool) (*Log, error) {
	layout := table.Layout{colState, colAction}
	if needRewards {
		layout = append(layout, colReward)
	}
	r, err := table.Open(src, layout)
	if err != nil {
		return nil, err
	}
	lr := &logReader{
		r: r, columns: findTransition(r), places: map[transition]int{}, doneLines: map[int32]int{},
		reward: r.Find(colReward), count: r.Find(colCount), episode: r.Find(colEpisode), done: r.Find(colDone),
	}
	lr.log.file, lr.log.hasRewards = src.Name, lr.reward != table.Absent
	// Only the rows of an episode, one a step, can supply each other's successors.
	if lr.count != table.Absent || lr.episode == table.Absent && lr.done == table.Absent {
		r.Require(colNext)
	}
	for r.Next() {
		lr.readRow()
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return lr.finish()
}

type logReader struct {
	r                            *table.Reader
	columns                      transitionColumns
	reward, count, episode, done int

	log                       Log
	states, actions, episodes table.Labels
	places                    map[transition]int
	doneLines                 map[int32]int
	starts                    []int32
	last                      []step // by episode
}

// A step is a row of the log.
type step struct {
	transition
	reward  float64
	line    int
	running bool // whether its episode goes on
}

func (lr *logReader) readRow() {
	r, count := lr.r, 1.0
	if lr.count != table.Absent {
		if count = r.Number(lr.count); count < 0 || count != math.Trunc(count) {
			r.Fail("count is %g; write a whole number of times, 0 or more", count)
		}
		if count <= 0 {
			return
		}
	}
	done := r.Flag(lr.done)
	now := step{transition: transition{state: r.Label(lr.columns.state, &lr.states), next: ended}, line: r.Place().Line, running: !done}
	named := lr.columns.next != table.Absent
	if named && (!done || len(r.Cell(lr.columns.next)) > 0) {
		now.next = r.Label(lr.columns.next, &lr.states)
	}
	// Without successors, a row with no action gives an episode's final state.
	final := !named && len(r.Cell(lr.columns.action)) == 0
	if final {
		now.next, now.running = now.state, false
	} else if now.action = r.Label(lr.columns.action, &lr.actions); lr.log.hasRewards {
		now.reward = readReward(r, lr.reward)
	}
	if done && now.next != ended && lr.doneLines[now.next] == 0 {
		lr.doneLines[now.next] = now.line
	}
	if !named || lr.episode != table.Absent {
		lr.link(now, named)
	}
	if named || done && !final {
		lr.record(now, count)
	}
}

// link ties a row to the one before it in its episode.
func (lr *logReader) link(now step, named bool) {
	episode := 0
	if lr.episode != table.Absent {
		episode = int(lr.r.Label(lr.episode, &lr.episodes))
	}
	if episode == len(lr.last) {
		lr.last = append(lr.last, step{})
	}
	switch last := lr.last[episode]; {
	case last.line == 0 || !last.running && !named:
		lr.starts = append(lr.starts, now.state)
	case !named:
		last.next = now.state
		lr.record(last, 1)
	case last.next != now.state:
		lr.log.Jumps++
	}
	lr.last[episode] = now
}

func (lr *logReader) record(s step, count float64) {
	place, known := lr.places[s.transition]
	if !known {
		if place = len(lr.log.tallies); place == mdp.MaxTransitions {
			lr.r.Fail("the log is over the limit of %d distinct transitions; merge states", mdp.MaxTransitions)
		}
		lr.places[s.transition] = place
		lr.log.tallies = append(lr.log.tallies, tally{transition: s.transition, line: s.line, rewards: mdp.Empty()})
	}
	lr.log.tallies[place].add(s.reward, count)
	if lr.log.Samples += count; lr.log.Samples > MaxSamples {
		lr.r.Fail("the counts add up to more than the limit of %g; check the count column", MaxSamples)
	}
}

// finish renumbers the states and actions in the order of their labels.
func (lr *logReader) finish() (*Log, error) {
	log := &lr.log
	if len(log.tallies) == 0 {
		return nil, input.Place{File: log.file}.Errorf("the log holds no transition; it needs a row with a next_state and a count above 0, or two rows of one episode")
	}
	var statePlace, actionPlace []int32
	var err error
	if log.states, statePlace, err = lr.states.Sorted(); err != nil {
		return nil, err
	}
	if log.actions, actionPlace, err = lr.actions.Sorted(); err != nil {
		return nil, err
	}
	if _, _, err = lr.episodes.Sorted(); err != nil { // only to catch missing values
		return nil, err
	}
	for i := range log.tallies {
		t := &log.tallies[i]
		if t.state, t.action = statePlace[t.state], actionPlace[t.action]; t.next != ended {
			t.next = statePlace[t.next]
		}
	}
	slices.SortFunc(log.tallies, func(a, b tally) int { return int(cmp.Or(a.state-b.state, a.action-b.action, a.next-b.next)) })
	log.Episodes, log.starts, log.doneLine = len(lr.starts), make([]float64, len(log.states)), make([]int, len(log.states))
	for _, state := range lr.starts {
		log.starts[statePlace[state]]++
	}
	for state, line := range lr.doneLines {
		log.doneLine[statePlace[state]] = line
	}
	for _, last := range lr.last {
		if last.running && lr.columns.next == table.Absent {
			log.Unfinished++
		}
	}
	return log, nil
}
