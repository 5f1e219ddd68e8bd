package dataset

import (
	"iter"
	"slices"

	"rmdpx/internal/evidence"
	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// A recorder tallies the rows of a log, whether a file's or a simulator's.
type recorder struct {
	// named says that rows name their successor, and numbered their episode.
	named, numbered bool

	log             Log
	states, actions table.Labels
	places          map[evidence.Transition]int
	doneLines       map[int32]int
	starts          []int32
	last            []step // by episode
}

// A step is a row of a log.
type step struct {
	evidence.Transition
	reward, count float64
	episode, line int
	done          bool
	// final marks a row with no action, which gives its episode's last state.
	final bool
}

func (s step) running() bool { return s.line > 0 && !s.done && !s.final }

func newRecorder(file string) *recorder {
	return &recorder{log: Log{file: file}, places: map[evidence.Transition]int{}, doneLines: map[int32]int{}}
}

func (r *recorder) add(now step) {
	if now.done && now.Next != evidence.Ended && r.doneLines[now.Next] == 0 {
		r.doneLines[now.Next] = now.line
	}
	if !r.named || r.numbered {
		r.link(now)
	}
	if r.named || now.done && !now.final {
		r.record(now)
	}
}

// link ties a row to the one before it in its episode.
func (r *recorder) link(now step) {
	if now.episode == len(r.last) {
		r.last = append(r.last, step{})
	}
	switch last := r.last[now.episode]; {
	case last.line == 0 || !last.running() && !r.named:
		r.starts = append(r.starts, now.State)
	case !r.named:
		last.Next = now.State
		r.record(last)
	case last.Next != now.State:
		r.log.Jumps++
	}
	r.last[now.episode] = now
}

func (r *recorder) record(s step) {
	place, known := r.places[s.Transition]
	if !known {
		place = len(r.log.tallies)
		r.places[s.Transition] = place
		r.log.tallies = append(r.log.tallies, tally{evidence.Entry{Transition: s.Transition}, s.line})
	}
	r.log.tallies[place].Rewards.Add(s.reward, s.count)
	r.log.Samples += s.count
}

// finish renumbers the states and actions in the order of their labels.
func (r *recorder) finish() (*Log, error) {
	log := &r.log
	if len(log.tallies) == 0 {
		return nil, input.Place{File: log.file}.Errorf("the log holds no transition; it needs a row with a next_state and a count above 0, or two rows of one episode")
	}
	var statePlace, actionPlace []int32
	var err error
	if log.states, statePlace, err = r.states.Sorted(); err != nil {
		return nil, err
	}
	if log.actions, actionPlace, err = r.actions.Sorted(); err != nil {
		return nil, err
	}
	for i := range log.tallies {
		t := &log.tallies[i]
		if t.State, t.Action = statePlace[t.State], actionPlace[t.Action]; t.Next != evidence.Ended {
			t.Next = statePlace[t.Next]
		}
	}
	slices.SortFunc(log.tallies, func(a, b tally) int { return a.Compare(b.Transition) })
	log.Episodes, log.starts, log.doneLine = len(r.starts), make([]float64, len(log.states)), make([]int, len(log.states))
	for _, state := range r.starts {
		log.starts[statePlace[state]]++
	}
	for state, line := range r.doneLines {
		log.doneLine[statePlace[state]] = line
	}
	for _, last := range r.last {
		if last.running() && !r.named {
			log.Unfinished++
		}
	}
	return log, nil
}

// Collect returns what ReadLog would, had a model's steps been written to a
// file. The known states are in it even if no step shows them.
func Collect(m *mdp.Model, steps iter.Seq[Step], known []string) (*Log, error) {
	r := newRecorder("the simulated log")
	r.named, r.log.hasRewards = true, true
	for _, label := range known {
		r.states.Add(label)
	}
	state, action := numbering(m.States, &r.states), numbering(m.Actions, &r.actions)
	now, episode := step{count: 1, episode: -1, line: 1}, -1
	for s := range steps {
		if r.numbered = s.Episode > 0; s.Episode != episode {
			episode, now.episode = s.Episode, now.episode+1
		}
		now.Transition = evidence.Transition{State: state(s.State), Action: action(s.Action), Next: state(s.Next)}
		now.reward, now.done, now.line = s.Reward+0, s.Done, now.line+1
		r.add(now)
	}
	return r.finish()
}

// numbering returns a function that adds each of the labels when it is first used.
func numbering(labels []string, to *table.Labels) func(int) int32 {
	ids := make([]int32, len(labels))
	return func(i int) int32 {
		if ids[i] == 0 {
			ids[i] = to.Add(labels[i]) + 1
		}
		return ids[i] - 1
	}
}
