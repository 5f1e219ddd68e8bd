package dataset

import (
	"regexp"
	"strconv"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// CmdStan's CSV has a row for each draw. See "Stan CSV File Format" in the
// CmdStan User's Guide.
var (
	stanLayouts = [2]table.Layout{{{"P.1.1.1", "P[1,1,1]"}}, {{"lp__"}}}
	// R turns P[1,2,3] into P.1.2.3. with a last dot.
	stanColumn = regexp.MustCompile(`^[Pp][.\[_](\d+)[., _]+(\d+)[., _]+(\d+)[.\]]?$`)
	colChain   = table.Column{"chain"}
)

// A stanEntry is a column P.state.action.next, and its transition.
type stanEntry struct{ column, transition int }

// ruledOut is the transition of an entry that must be 0.
const ruledOut = -1

// readStan returns each chain's draws after warm-up, and the name of the
// approximation that made them, if one did. Errors are left in the reader.
func readStan(r *table.Reader, m *mdp.Model) (chains [][]mdp.Kernel, approximation string) {
	if m == nil {
		r.Fail("CmdStan's draws name no states or rewards; declare those with --model")
		return nil, ""
	}
	entries, f, label, rows := stanEntries(r, m), newStanFile(r), r.Find(colChain), 0
	for r.Next() {
		if rows++; rows*len(m.Next) > maxDrawEntries {
			r.Fail("the draws are over the limit of %d probabilities; thin them", maxDrawEntries)
		}
		kernel := make(mdp.Kernel, len(m.Next))
		for _, e := range entries {
			if p := readProbability(r, e.column); e.transition != ruledOut {
				kernel[e.transition] = p
			} else if p > 0 {
				r.Fail("%s is %g, but the model rules that transition out; add its row there, and check that P is indexed by state, action, next state", r.Names[e.column], p)
			}
		}
		r.Stop(completeDraw(m, kernel, r.Place(), " (P is indexed by state, action, next state)"))
		f.add(kernel, string(r.Cell(label)))
	}
	f.endChain()
	return f.chains, f.approximation
}

// stanEntries goes by the columns' names, so their order does not matter.
func stanEntries(r *table.Reader, m *mdp.Model) (entries []stanEntry) {
	found := false
	for column, name := range r.Names {
		match := stanColumn.FindStringSubmatch(name)
		if match == nil {
			continue
		}
		found = true
		var at [3]int
		for i, size := range [3]int{len(m.States), len(m.Actions), len(m.States)} {
			n, err := strconv.Atoi(match[i+1])
			if at[i] = n - 1; err != nil || n < 1 || n > size {
				r.Fail("%s does not fit a model with %s and %s; index P by state, action, next state, counting from 1",
					name, input.Count(len(m.States), "state"), input.Count(len(m.Actions), "action"))
				return nil
			}
		}
		// Stan's arrays are rectangular, so they also cover pairs that do not exist.
		if pair, ok := m.FindPair(at[0], at[1]); ok {
			transition, ok := m.FindTransition(pair, at[2])
			if !ok {
				transition = ruledOut
			}
			entries = append(entries, stanEntry{column, transition})
		}
	}
	if !found {
		r.Fail("there are no columns P.i.j.k; name the Stan array of transition probabilities P, indexed by state, action, next state")
	}
	return entries
}
