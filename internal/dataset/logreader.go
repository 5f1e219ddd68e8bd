package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
	"rmdpx/internal/work"
)

// Read reads a log. It streams the rows once if they are in order, and
// otherwise goes over the file again.
func (o Reading) Read(src table.Source) (*Log, error) {
	o, err := o.withEdges(src)
	if err != nil {
		return nil, o.explain(err)
	}
	lr := &logReader{Reading: o, src: src, keepAction: o.KeepNA}
	r, err := lr.inBestOrder()
	if err == nil && r.order.actsAsNA {
		lr = &logReader{Reading: o, src: src, keepAction: true}
		r, err = lr.inBestOrder()
	}
	if err == nil {
		_, _, err = lr.episodes.Checked.Sorted() // only to catch missing values
	}
	if err != nil {
		return nil, o.explain(err)
	}
	if r.trail.dated = lr.calendar.dated; lr.clocks[0].broken > 0 || lr.clocks[1].broken == 0 && lr.clocks[1].falls < lr.clocks[0].falls {
		r.trail.reading = 1
	}
	account := accountOf(lr.names, lr.found)
	if account.Doubts = lr.doubts; r.order.comeback.line > 0 {
		account.suspectRestart(r.order, &lr.episodes, r.named)
	}
	account.suspect(o, lr.spared, lr.sniffer.roles(lr.names))
	account.suspectDisorder(r.order)
	r.log.Account, r.log.Scheme, r.log.hasRewards = account, lr.scheme, lr.found[Reward] != nil || lr.found[Cost] != nil
	return r.finish()
}

type logReader struct {
	Reading
	src table.Source
	// keepAction says that NA is an action's label.
	keepAction bool

	names           []string
	found           map[Role][]int
	shape           shape
	scheme          Scheme
	states, actions table.Labels
	episodes        table.Serials
	calendar        calendar
	clocks          [2]clock
	sniffer         *sniffer

	doubts []string
	spared string // a column that the doubts already speak of
}

func first(columns []int) int {
	if columns == nil {
		return table.Absent
	}
	return columns[0]
}

// scan hands over each row in the file's order, until use returns an error.
// The labels keep their ids from scan to scan.
func (lr *logReader) scan(use func(row *timedStep) error) error {
	r, found, err := lr.open(lr.src)
	if err != nil {
		return err
	}
	lr.names, lr.found = r.Names, found
	p := lr.newParser(r)
	lr.sniffer = newSniffer(len(r.Names), found)
	time, ruledOut := first(found[Time]), [2]bool{lr.clocks[0].broken > 0, lr.clocks[1].broken > 0}
	err = work.Pipe(lr.src.Crew, use, func(row *timedStep) bool {
		for r.Next() {
			if *row = (timedStep{step: p.parse(r)}); row.count == 0 {
				continue
			}
			if row.number = p.episodeNumber(r, row.episode); time != table.Absent && ruledOut != [2]bool{true, true} {
				row.at = lr.calendar.read(r.Cell(time), ruledOut)
				ruledOut = [2]bool{ruledOut[0] || math.IsNaN(row.at[0]), ruledOut[1] || math.IsNaN(row.at[1])}
			}
			lr.sniffer.observe(r, row.step)
			return true
		}
		return false
	})
	return cmp.Or(err, r.Close())
}

func (lr *logReader) newRecorder() *recorder {
	return &recorder{shape: lr.shape, Reading: lr.Reading, file: lr.src.Name, states: &lr.states, actions: &lr.actions}
}

// record streams the file into a recorder. before sees each row first.
func (lr *logReader) record(before func(now *step, at moment, previous step)) (rec *recorder, err error) {
	timed := false
	err = lr.scan(func(row *timedStep) error {
		if rec == nil {
			rec, timed = lr.newRecorder(), lr.found[Time] != nil
		}
		if timed {
			before(&row.step, row.at, rec.order.previous)
		}
		if rec.add(row.step, row.stamp); len(rec.tallies.entries) > mdp.MaxTransitions {
			return rec.place(int(row.line)).Errorf("the log is over the limit of %d distinct transitions; merge states", mdp.MaxTransitions)
		}
		return nil
	})
	if rec == nil {
		rec = lr.newRecorder()
	}
	return rec, err
}

// inBestOrder records the rows as they stand, and again if their times call for another order.
func (lr *logReader) inBestOrder() (*recorder, error) {
	asFiled, err := lr.record(func(now *step, at moment, previous step) {
		for i := range lr.clocks {
			lr.clocks[i].observe(*now, at[i], previous.episode != now.episode || previous.done || previous.cut || previous.final)
		}
	})
	if err != nil || lr.found[Time] == nil {
		return asFiled, err
	}
	name, given := lr.names[lr.found[Time][0]], lr.Columns[Time] != ""
	var readings []int
	for i, c := range lr.clocks {
		if c.broken == 0 && (c.falls == 0 || !lr.shape.linked) {
			lr.doubtGaps(name, c)
			return asFiled, nil
		} else if c.broken == 0 {
			readings = append(readings, i)
		}
	}
	if readings == nil {
		problem := fmt.Sprintf("%.60q holds no number, date or time on line %d", name, max(lr.clocks[0].broken, lr.clocks[1].broken))
		if given {
			return nil, input.Place{File: lr.src.Name}.Errorf("column %s; write each as in 12, 2024-01-31 or 2024-01-31 14:05", problem)
		}
		return asFiled, lr.ignoreTime(name, "Column "+problem+", so the rows were taken in the file's order.")
	}
	byTime, after, err := lr.inTimeOrder(readings)
	if err != nil {
		return nil, err
	}
	c := &lr.clocks[readings[0]]
	sure, likely := lr.looksLikeClock(table.Fold(name), c, &after, asFiled.order)
	if given || prefers(byTime, asFiled, sure, likely) {
		byTime.log.Reordered = byTime.order.marks == asFiled.order.marks || !c.counter()
		lr.doubtGaps(name, after)
		return byTime, nil
	}
	if lr.shape.named {
		return asFiled, lr.ignoreTime(name, "")
	}
	return asFiled, lr.ignoreTime(name, fmt.Sprintf("Column %.60q does not rise within episodes, and the rows were taken in the file's order. If it gives their order, say so with %s.", name, columnFlag(Time, name)))
}

// looksLikeClock judges a time column by its name, and by how it runs in the file's order and in its own.
func (lr *logReader) looksLikeClock(name string, before, after *clock, asFiled order) (sure, likely bool) {
	// The hour of the day starts again within episodes, and runs on between them.
	wraps := before.counter() && before.midway > 0 && (lr.shape.numbered || before.runsOn > 0)
	sure = lr.calendar.dated || name == "timestamp" || strings.HasPrefix(name, "date") ||
		!wraps && (strings.Contains(name, "step") || name == "t" && after.counter())
	steady := after.gaps == 0 && after.even > len(after.last) && (after.counter() || after.falls+after.ties == 0)
	return sure, lr.onlyTimeLinks() || !wraps && (steady || before.counter() && before.gaps == 0 || before.rises == 0 && before.ties == 0 || asFiled.comeback.line > 0 && after.ties == 0)
}

// onlyTimeLinks reports whether no other column says which row follows which.
func (lr *logReader) onlyTimeLinks() bool {
	return slices.Concat(lr.found[NextState], lr.found[Episode], lr.found[Done], lr.found[Truncated]) == nil
}

// inTimeOrder records the rows by their times, and returns the clock as it then runs.
func (lr *logReader) inTimeOrder(readings []int) (*recorder, clock, error) {
	if c := lr.clocks[readings[0]]; c.counter() { // the order stands, so the rows need not be held
		restart := restarter{ties: true}
		rec, err := lr.record(func(now *step, at moment, _ step) { restart.mark(now, at[readings[0]]) })
		return rec, c, err
	}
	var rows []timedStep
	if err := lr.scan(func(row *timedStep) error {
		rows = append(rows, *row)
		return nil
	}); err != nil {
		return nil, clock{}, err
	}
	arranged := arrange(rows, readings[0], lr.shape.numbered)
	if len(readings) > 1 && slices.ContainsFunc(rows, func(row timedStep) bool { return row.at[0] != row.at[1] }) {
		if !slices.EqualFunc(arranged, arrange(rows, readings[1], lr.shape.numbered), func(a, b timedStep) bool { return a.step == b.step }) {
			return nil, clock{}, input.Place{File: lr.src.Name}.Errorf("the dates in column %.60q could have the day or the month first, and the rows' order depends on which; write them as in 2024-01-31",
				lr.names[lr.found[Time][0]])
		}
	}
	rec := lr.newRecorder()
	for _, row := range arranged {
		rec.add(row.step, row.stamp)
	}
	after := clockOf(arranged, readings[0])
	if after.ties > 0 && !after.counter() && !lr.shape.named {
		lr.doubts = append(lr.doubts, fmt.Sprintf("In %s the time is the same as in another of the episode, and the file's order was kept.", input.Count(after.ties, "row")))
	}
	return rec, *after, nil
}

// doubtGaps warns of steps that a steady clock skips, where the next row must stand in for the successor.
func (lr *logReader) doubtGaps(name string, c clock) {
	if !lr.shape.named && !lr.calendar.dated && c.gaps > 0 && c.even > 4*c.gaps {
		lr.doubts = append(lr.doubts, fmt.Sprintf("Column %.60q skips ahead %s. Each next row was still taken as the successor; if rows are missing there, add a next_state column.", name, input.Count(c.gaps, "time")))
	}
}

// ignoreTime takes the role from the time column, unless nothing else ties the rows together.
func (lr *logReader) ignoreTime(name, doubt string) error {
	delete(lr.found, Time)
	if lr.doubts, lr.spared = nil, name; doubt != "" {
		lr.doubts = []string{doubt}
	}
	if lr.onlyTimeLinks() {
		return input.Place{File: lr.src.Name}.Errorf("nothing says which row follows which: the log has no next_state, episode or done column, and %.60q is no clock; "+
			"name one with --column next_state=NAME or --column episode=NAME", name)
	}
	return nil
}
