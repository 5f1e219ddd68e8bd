package dataset

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"

	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// CmdStan's CSV has a row for each draw. See "Stan CSV File Format" in the
// CmdStan User's Guide.
var (
	stanLayouts = [2]table.Layout{{{"P.1.1.1", "P[1,1,1]"}}, {{"lp__"}}}
	stanColumn  = regexp.MustCompile(`^[Pp][.\[](\d+)[.,](\d+)[.,](\d+)\]?$`)
)

// A stanEntry is a column P.state.action.next, and its transition.
type stanEntry struct{ column, transition int }

// ruledOut is the transition of an entry that must be 0.
const ruledOut = -1

// readStan returns the draws after warm-up. Errors are left in the reader.
func readStan(r *table.Reader, m *mdp.Model) (kernels []mdp.Kernel) {
	if m == nil {
		r.Fail("CmdStan's draws name no states or rewards; declare those with --model")
		return nil
	}
	entries, skip := stanEntries(r, m), leadingRows(r.Comments)
	r.OnComment = func(text []byte) {
		if bytes.Contains(text, []byte("Adaptation terminated")) {
			skip = max(skip, len(kernels))
		}
	}
	for r.Next() {
		if (len(kernels)+1)*len(m.Next) > maxDrawEntries {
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
		kernels = append(kernels, kernel)
	}
	if len(kernels) > 0 && skip >= len(kernels) {
		r.Fail("all %d rows are warm-up; let the chain finish", len(kernels))
	}
	return kernels[min(skip, len(kernels)):]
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
				r.Fail("%s does not fit a model with %d states and %d actions; index P by state, action, next state, counting from 1", name, len(m.States), len(m.Actions))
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

// leadingRows returns how many rows are not draws, by the file's settings.
func leadingRows(comments []string) int {
	setting := func(name string) string {
		for _, line := range comments {
			if key, value, _ := strings.Cut(line, "="); strings.TrimSpace(key) == name {
				return strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(value), "(Default)"))
			}
		}
		return ""
	}
	if setting("method") == "variational" {
		return 1 // the approximation's mean
	}
	if saved := setting("save_warmup"); saved != "1" && saved != "true" || setting("algorithm") == "fixed_param" {
		return 0
	}
	warmup, _ := strconv.Atoi(setting("num_warmup")) // if absent, the adaptation comment marks the end
	thin, _ := strconv.Atoi(setting("thin"))
	thin = max(thin, 1)
	return max(0, (warmup+thin-1)/thin)
}
