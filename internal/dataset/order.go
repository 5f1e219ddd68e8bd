package dataset

// order is what the sequence of the rows shows.
type order struct {
	rows, links, jumps int
	// blocks counts the runs of rows of one episode, and stays the runs of one state.
	blocks, stays int
	// boundaries counts the named successors of done or cut rows that another row
	// follows, resets those that are its state, and unpaidResets those where it pays 0.
	boundaries, resets, unpaidResets int
	// endsAtFirst says that a done step leads to the state of the first row.
	first       step
	endsAtFirst bool
	// marks counts the rows that end, cut or restart an episode, and strays those
	// that end one whose number goes on.
	marks, strays int
	// cuts says that some row is cut, and bareCuts that one of them is not done.
	cuts, bareCuts bool
	// comeback is the first row of an unfinished episode that others interrupted.
	comeback, previous step
	// actsAsNA says that a row which was guessed to have no action has one.
	actsAsNA bool
}

func (o *order) observe(now step) {
	if o.rows++; o.rows == 1 {
		o.first = now
	}
	o.bareCuts = o.bareCuts || now.cut && !now.done
	o.endsAtFirst = o.endsAtFirst || now.done && now.Next == o.first.State
	if o.cuts = o.cuts || now.cut; now.done || now.cut || now.fresh {
		o.marks++
	}
	if o.rows == 1 || now.episode != o.previous.episode {
		o.blocks++
	}
	if o.rows == 1 || now.State != o.previous.State {
		o.stays++
	}
}

func (o *order) boundary(last, now step, numbered bool) {
	if numbered && !now.fresh {
		o.strays++
	}
	if last.guessed && !now.fresh && (numbered || !last.done && !last.cut) {
		o.actsAsNA = true
	}
}
