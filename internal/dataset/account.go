package dataset

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"rmdpx/internal/shell"
	"rmdpx/internal/table"
)

// An Account says which of a log's columns were used, and for what.
type Account struct {
	Used    []Use
	Ignored []string
	// Doubts are warnings about how the log was read.
	Doubts []string
}

// A Use is a role with its column's NAME, or NAME+NAME.
type Use struct {
	Role Role
	Name string
}

func accountOf(names []string, found map[Role][]int) (a Account) {
	used := make([]bool, len(names))
	for _, r := range roles {
		var parts []string
		for _, at := range found[r.Role] {
			parts, used[at] = append(parts, names[at]), true
		}
		if parts != nil {
			a.Used = append(a.Used, Use{r.Role, strings.Join(parts, "+")})
		}
	}
	for at, name := range names {
		if !used[at] && name != "" {
			a.Ignored = append(a.Ignored, name)
		}
	}
	return a
}

// Name returns the column that has a role, or "".
func (a Account) Name(r Role) string {
	if i := slices.IndexFunc(a.Used, func(u Use) bool { return u.Role == r }); i >= 0 {
		return a.Used[i].Name
	}
	return ""
}

var word = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+`)

// looksLike reports whether a column's name suggests the role.
func (r role) looksLike(name string) bool {
	hints := strings.Fields(r.hints)
	return len(r.names.Matches([]string{table.Fold(name)})) > 0 ||
		slices.ContainsFunc(word.FindAllString(name, -1), func(w string) bool { return slices.Contains(hints, strings.ToLower(w)) })
}

func columnFlag(r Role, name string) string { return shell.Join("--column", string(r)+"="+name) }

// suspect warns of each ignored column that looks like a role, where that role
// has no column, or a second one would matter too.
// shown holds the roles that columns' values give away.
func (a *Account) suspect(o Reading, spared string, shown map[string]Role) {
	const most = 5
	for _, name := range a.Ignored {
		if what := a.unreadable(name); what != "" && len(a.Doubts) < most {
			a.doubt("Column %q looks like %s", name, what)
			continue
		}
		// The later roles have the more telling names: step_id is a time.
		for _, r := range slices.Backward(roles) {
			given, spoken := o.Columns[r.Role]
			if name == spared || len(a.Doubts) >= most || shown[name] != r.Role && (shown[name] != "" || !r.looksLike(name)) {
				continue
			}
			switch taken := a.Name(r.Role); {
			case spoken && (given == "" || r.Role != Done), r.Role == Time && o.Columns[State] == "" && a.Name(Count) != "":
			case table.Fold(name) == "done" && table.Fold(a.Name(Done)) == "terminated" && a.Name(Truncated) != "":
			case r.Role == Cost:
				a.doubt("Column %q looks like a cost, and was not used. If %q does not include it yet, subtract it in the file.", name, cmp.Or(a.Name(Reward), taken))
			case taken == "" || r.Role == Done || r.Role == Truncated || r.hints == "":
				a.doubt("Column %q looks like the %s, and was not used. If it is, give %s.", name, r.Role, columnFlag(r.Role, name))
			}
			break
		}
	}
}

var (
	colGoesOn = table.Column{"not_done", "not_dones", "not_terminal", "nonterminal", "mask", "masks", "discount", "discounts", "continue", "alive"}
	colFirst  = table.Column{"is_first", "first", "episode_start", "episode_starts", "new_episode", "reset", "step_type"}
)

// unreadable describes a column that marks episodes in a way that no role
// takes, so that --column would misread it. It is "" if other columns do the job.
func (a *Account) unreadable(name string) string {
	switch folded := []string{table.Fold(name)}; {
	case a.Name(Done) == "" && colGoesOn.Matches(folded) != nil:
		return "the opposite of done, and was not used. If it is, add a done column that is 1 where this one is 0."
	case a.Name(Episode) == "" && colFirst.Matches(folded) != nil:
		return "the mark of an episode's first row, and was not used. If it is, number the episodes in an episode column."
	}
	return ""
}

// suspectRestart warns of an episode whose number comes back, where that looks
// more like numbers that start again than like episodes that take turns.
func (a *Account) suspectRestart(o order, labels *table.Serials, named bool) {
	if o.comeback.line == 0 || named && o.jumps == 0 {
		return
	}
	episode := "An episode"
	if label, kept := labels.Text(o.comeback.episode); kept {
		episode = fmt.Sprintf("Episode %.60q", label)
	}
	problem := fmt.Sprintf("%s comes back on line %d, and was taken to carry on there.", episode, o.comeback.line)
	episodes := roles[slices.IndexFunc(roles, func(r role) bool { return r.Role == Episode })]
	if i := slices.IndexFunc(a.Ignored, episodes.looksLike); i >= 0 {
		a.doubt("%s If the numbers start again with the ignored column %q, give %s.", problem, a.Ignored[i], columnFlag(Episode, a.Ignored[i]+"+"+a.Name(Episode)))
	} else if float64(o.rows) > 2.5*float64(o.blocks) {
		a.doubt("%s If the numbers start again, join the column that tells them apart, as in %s.", problem, columnFlag(Episode, "NAME+"+a.Name(Episode)))
	}
}

// suspectDisorder warns of rows that follow the last one of their episode, where no time orders them.
func (a *Account) suspectDisorder(o order) {
	if o.strays > 0 && !o.chained() && a.Name(Time) == "" {
		a.doubt("%d rows come after one that ends their episode, and were taken to start new ones. If the rows are out of order, name the column that orders them with --column time=NAME.", o.strays)
	}
}

func (a *Account) doubt(format string, args ...any) {
	a.Doubts = append(a.Doubts, fmt.Sprintf(format, args...))
}
