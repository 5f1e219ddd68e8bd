package dataset

import (
	"maps"
	"slices"
	"strings"

	"rmdpx/internal/input"
	"rmdpx/internal/table"
)

// aimAt makes the rows pay 1 for entering the states of a label, or the state of
// that name, and nothing else. Those states then stay put. It must come before relabel.
func (t *rows) aimAt(label string) error {
	states, known := findLabel(t.labels, label)
	for id := int32(0); !known && int(id) < t.states.Len(); id++ {
		if table.Key(t.states.Text(id)) == table.Key(label) {
			states, known = []int32{id}, true
		}
	}
	if !known {
		var labels []string
		for id := range int32(t.states.Len()) {
			labels = append(labels, t.states.Text(id))
		}
		return input.Errorf("--reach names %q, which is neither a label nor a state; use one of %s", label, input.List(append(labelNames(t.labels), labels...)))
	}
	t.targets = slices.Clone(states)
	aimed := make([]bool, t.states.Len())
	for _, state := range states {
		aimed[state] = true
	}
	for i := range t.count {
		x := t.at(i)
		if x.reward = 0; aimed[x.state] {
			x.next = x.state
		} else if x.next != unknown && aimed[x.next] {
			x.reward = 1
		}
	}
	return nil
}

// findLabel also takes a label in the quotes that a model checker's properties have, and a valuation with spaces.
func findLabel(labels map[string][]int32, label string) (states []int32, ok bool) {
	for _, spelling := range []string{label, strings.Trim(label, `"`), strings.ReplaceAll(label, " ", "")} {
		if states, ok = labels[spelling]; ok {
			break
		}
	}
	return states, ok
}

// labelNames leaves out the valuations.
func labelNames(labels map[string][]int32) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(labels)), func(name string) bool { return strings.HasPrefix(name, "(") })
}
