package dataset

import (
	"cmp"
	"maps"
	"slices"

	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// A row is one line of a model or of posterior draws.
type row struct {
	state, action, next, line int32
	probability, reward       float64
	// extra is a model's prior, the upper end of an interval, or the number of the draw.
	extra float64
}

// rows gathers rows in chunks, so that growing never copies them.
type rows struct {
	states, actions table.Labels
	chunks          [][]row
	count           int
	size            int     // the number of states, once relabel has run
	done            []int32 // the rows that a done column marks
	// ordered is set by relabel if the rows came sorted and without repeats.
	ordered bool

	// intervals says that probability is the lower end of one, and hasPrior and hasDraws that the table has those columns.
	intervals, hasPrior, hasDraws bool
	// chain and labels are those of an explicit.Model, and targets the states to reach.
	chain   bool
	labels  map[string][]int32
	targets []int32
}

const chunkSize = 1 << 12

// transitionColumns are the positions of the columns that all rows have.
type transitionColumns struct{ state, action, next, done int }

func findTransition(r *table.Reader) transitionColumns {
	return transitionColumns{r.Find(colState), r.Find(colAction), r.Find(colNext), r.Find(colDone)}
}

// add stores the current line's transition, and returns it to be completed.
func (t *rows) add(r *table.Reader, c transitionColumns) *row {
	if t.count == mdp.MaxTransitions {
		r.Fail("the table is over the limit of %d transitions; merge states, or drop unlikely transitions", mdp.MaxTransitions)
	}
	x := t.grow()
	x.state, x.action, x.next = r.Label(c.state, &t.states), r.Label(c.action, &t.actions), unknown
	done := c.done != table.Absent && r.Flag(c.done)
	if done {
		t.done = append(t.done, int32(t.count-1))
	}
	if !done || len(r.Cell(c.next)) > 0 {
		x.next = r.Label(c.next, &t.states)
	}
	x.line = int32(r.Place().Line)
	return x
}

func (t *rows) grow() *row {
	if t.count%chunkSize == 0 {
		t.chunks = append(t.chunks, make([]row, chunkSize))
	}
	t.count++
	return t.at(t.count - 1)
}

func (t *rows) at(i int) *row { return &t.chunks[uint(i)/chunkSize][uint(i)%chunkSize] }

// relabel replaces the ids in the rows by places in the sorted labels.
func (t *rows) relabel() (states, actions []string, err error) {
	states, statePlace, err := t.states.Sorted()
	if err != nil {
		return nil, nil, err
	}
	actions, actionPlace, err := t.actions.Sorted()
	if err != nil {
		return nil, nil, err
	}
	if t.redirectDone() {
		states, statePlace = append(states, ""), append(statePlace, int32(len(states)))
	}
	t.size = len(states)
	for _, marked := range append(slices.Collect(maps.Values(t.labels)), t.targets) {
		for i, state := range marked {
			marked[i] = statePlace[state]
		}
	}
	last := &row{state: -1}
	t.ordered = true
	for i := range t.count {
		x := t.at(i)
		x.state, x.action, x.next = statePlace[x.state], actionPlace[x.action], statePlace[x.next]
		t.ordered = t.ordered && cmp.Or(x.state-last.state, x.action-last.action, x.next-last.next) > 0
		last = x
	}
	return states, actions, nil
}

// redirectDone sends each done step whose successor goes on to one more state,
// where the process ends. It reports whether there was such a step.
func (t *rows) redirectDone() (needed bool) {
	if t.done == nil {
		return false
	}
	goesOn := make([]bool, t.states.Len())
	for i := range t.count {
		x := t.at(i)
		goesOn[x.state] = goesOn[x.state] || x.next != x.state || x.reward != 0
	}
	for _, i := range t.done {
		if x := t.at(int(i)); x.next == unknown || goesOn[x.next] {
			x.next, needed = int32(len(goesOn)), true
		}
	}
	return needed
}

// transitions yields the rows of each transition in turn, in an order that
// does not depend on the file's, so that sums come out the same.
func (t *rows) transitions(yield func([]row) bool) {
	if t.ordered {
		for i := 0; i < t.count && yield(t.chunks[i/chunkSize][i%chunkSize:][:1]); {
			i++
		}
		return
	}
	order, ends := t.byState()
	var own []row
	start := int32(0)
	for _, end := range ends {
		own = own[:0]
		for _, i := range order[start:end] {
			own = append(own, *t.at(int(i)))
		}
		start = end
		sortRows(own)
		for first, i := 0, 1; i <= len(own); i++ {
			if i == len(own) || own[i].next != own[first].next || own[i].action != own[first].action {
				if !yield(own[first:i]) {
					return
				}
				first = i
			}
		}
	}
}

// byState is a counting sort. It returns the rows' indices, and where each state's end.
func (t *rows) byState() (order, ends []int32) {
	order, ends = make([]int32, t.count), make([]int32, t.size+1)
	for i := range t.count {
		ends[t.at(i).state+1]++
	}
	for s := range t.size {
		ends[s+1] += ends[s]
	}
	for i := range t.count {
		s := t.at(i).state
		order[ends[s]] = int32(i)
		ends[s]++
	}
	return order, ends[:t.size]
}

// sortRows sorts one state's rows. Files come nearly sorted, so it starts by
// insertion, and gives that up if it proves slow.
func sortRows(own []row) {
	moves := 0
	for i := 1; i < len(own) && moves <= 16*len(own); i++ {
		x, j := own[i], i
		for ; j > 0 && before(&x, &own[j-1]); j-- {
			own[j] = own[j-1]
		}
		own[j], moves = x, moves+i-j
	}
	if moves > 16*len(own) {
		slices.SortFunc(own, func(a, b row) int { return compareRows(&a, &b) })
	}
}

func before(a, b *row) bool {
	if a.action == b.action && a.next != b.next {
		return a.next < b.next
	}
	return compareRows(a, b) < 0
}

func compareRows(a, b *row) int {
	if c := cmp.Or(a.action-b.action, a.next-b.next); c != 0 {
		return int(c)
	}
	return cmp.Or(cmp.Compare(a.extra, b.extra), cmp.Compare(a.probability, b.probability), cmp.Compare(a.reward, b.reward))
}

// merge adds up repeated rows. Their reward is weighted by probability, or is
// the lowest where they have none.
func merge(group []row) (probability, reward float64) {
	if len(group) == 1 {
		return group[0].probability, group[0].reward
	}
	weighted, rewards := 0.0, mdp.Empty()
	for _, x := range group {
		probability += x.probability
		weighted += x.probability * x.reward
		rewards = rewards.With(x.reward)
	}
	if probability == 0 || rewards.Span() == 0 {
		return probability, rewards.Low
	}
	return probability, weighted / probability
}
