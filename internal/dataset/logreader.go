package dataset

import (
	"math"

	"rmdpx/internal/evidence"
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
		recorder: newRecorder(src.Name), r: r, columns: findTransition(r),
		reward: r.Find(colReward), count: r.Find(colCount), episode: r.Find(colEpisode), done: r.Find(colDone),
	}
	lr.log.hasRewards, lr.named, lr.numbered = lr.reward != table.Absent, lr.columns.next != table.Absent, lr.episode != table.Absent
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
	if _, _, err = lr.episodes.Sorted(); err != nil { // only to catch missing values
		return nil, err
	}
	return lr.finish()
}

type logReader struct {
	*recorder
	r                            *table.Reader
	columns                      transitionColumns
	reward, count, episode, done int
	episodes                     table.Labels
}

func (lr *logReader) readRow() {
	r, now := lr.r, step{count: 1}
	if lr.count != table.Absent {
		if now.count = r.Number(lr.count); now.count < 0 || now.count != math.Trunc(now.count) {
			r.Fail("count is %g; write a whole number of times, 0 or more", now.count)
		}
		if now.count <= 0 {
			return
		}
	}
	now.done, now.line = r.Flag(lr.done), r.Place().Line
	now.State, now.Next = r.Label(lr.columns.state, &lr.states), evidence.Ended
	if lr.named && (!now.done || len(r.Cell(lr.columns.next)) > 0) {
		now.Next = r.Label(lr.columns.next, &lr.states)
	}
	if now.final = !lr.named && len(r.Cell(lr.columns.action)) == 0; now.final {
		now.Next = now.State
	} else if now.Action = r.Label(lr.columns.action, &lr.actions); lr.log.hasRewards {
		now.reward = readReward(r, lr.reward)
	}
	if lr.numbered {
		now.episode = int(r.Label(lr.episode, &lr.episodes))
	}
	if lr.add(now); len(lr.log.tallies) > mdp.MaxTransitions {
		r.Fail("the log is over the limit of %d distinct transitions; merge states", mdp.MaxTransitions)
	}
	if lr.log.Samples > MaxSamples {
		r.Fail("the counts add up to more than the limit of %g; check the count column", MaxSamples)
	}
}
