package mdp

// Predecessors lists, for each state, the states with a transition to it. One may be there several times.
type Predecessors struct{ first, states []int32 }

// Predecessors turns the model's transitions round.
func (m *Model) Predecessors() *Predecessors {
	p := &Predecessors{make([]int32, len(m.States)+2), make([]int32, len(m.Next))}
	for _, next := range m.Next {
		p.first[next+2]++
	}
	for state := range m.States {
		p.first[state+2] += p.first[state+1]
	}
	for state := range m.States {
		lo, hi := m.Pairs(state)
		for _, next := range m.Next[m.firstTransition[lo]:m.firstTransition[hi]] {
			p.states[p.first[next+1]] = int32(state)
			p.first[next+1]++
		}
	}
	return p
}

// Of returns a state's predecessors.
func (p *Predecessors) Of(state int) []int32 { return p.states[p.first[state]:p.first[state+1]] }
