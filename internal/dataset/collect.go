package dataset

import (
	"iter"

	"rmdpx/internal/evidence"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// Collect returns what reading the log would, had a model's steps been written
// to a file, but without a Trail, which no trial looks at. The known states are
// in it even if no step shows them.
func Collect(m *mdp.Model, steps iter.Seq[Step], known []string) (*Log, error) {
	r := &recorder{shape: shape{named: true, linked: true}, Reading: Reading{KeepNA: true, Discount: m.Discount, Horizon: m.Horizon}, file: "the simulated log", states: &table.Labels{}, actions: &table.Labels{}}
	r.log.hasRewards, r.trail.off = true, true
	for _, label := range known {
		r.states.Add(label)
	}
	state, action := numbering(m.States, r.states), numbering(m.Actions, r.actions)
	now, episode := step{count: 1, episode: -1, line: 1}, -1
	for s := range steps {
		if r.numbered = s.Episode > 0; s.Episode != episode {
			episode, now.episode = s.Episode, now.episode+1
		}
		now.Transition = evidence.Transition{State: state(s.State), Action: action(s.Action), Next: evidence.Ended}
		if m.States[s.Next] != "" {
			now.Next = state(s.Next)
		}
		now.reward, now.done, now.line = s.Reward+0, s.Done, now.line+1
		r.add(now, stamp{})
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
