package dataset

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"rmdpx/internal/input"
	"rmdpx/internal/table"
)

// A Role is what a column of a log is for.
type Role string

// The roles that --column names.
const (
	State     Role = "state"
	Action    Role = "action"
	NextState Role = "next_state"
	Reward    Role = "reward"
	Cost      Role = "cost"
	Episode   Role = "episode"
	Time      Role = "time"
	Done      Role = "done"
	Truncated Role = "truncated"
	Count     Role = "count"
)

type role struct {
	Role
	names table.Column
	// joins says that several columns may make up one label.
	joins bool
	// hints are words that give away a column of this role under another name.
	hints string
}

var roles = []role{
	{State, colState, true, ""},
	{Action, colAction, true, ""},
	{NextState, colNext, true, "next new prime successor"},
	{Reward, colReward, false, ""},
	{Cost, colCost, false, "cost costs penalty"},
	{Episode, colEpisode, true, "id ids episode episodes ep trajectory traj rollout run trial seed session game match patient subject subj pid uid participant person user customer env worker"},
	{Time, colTime, false, "time t step steps timestep timestamp date datetime day week month year period visit turn round tick"},
	{Done, colDone, false, "done terminal terminated terminate end ended finished final last absorbing over"},
	{Truncated, colTruncated, false, "truncated truncation trunc timeout timeouts cut censored"},
	{Count, colCount, false, "n count counts freq frequency weight weights times"},
}

// RoleNames lists the roles.
func RoleNames() (names []string) {
	for _, r := range roles {
		names = append(names, string(r.Role))
	}
	return names
}

// A Reading is the user's word on how a log is to be read.
type Reading struct {
	// Columns gives roles their NAME or NAME+NAME. An empty one turns the role off.
	Columns map[Role]string
	Bins    []Bin
	Done    DoneMeaning
	// KeepNA says that NA and its like are labels, not missing values.
	KeepNA bool
	// RewardsKnown says that a model gives the rewards, so that the log need not.
	RewardsKnown bool
	// Discount weighs the reward of a final row, which comes a step after the last action.
	Discount float64
	// Horizon, unless 0, is the number of steps that count, and lets a policy have a step column.
	Horizon int
	// MinReturn, if set, is a return that no episode may fall below.
	MinReturn *float64
}

// SetColumn takes a --column flag.
func (o *Reading) SetColumn(text string) error {
	name, column, ok := strings.Cut(text, "=")
	name = strings.ToLower(strings.TrimSpace(name))
	_, twice := o.Columns[Role(name)]
	switch column = strings.TrimSpace(column); {
	case !ok:
		return input.Errorf("--column %q has no =; write ROLE=NAME, as in --column state=stage", text)
	case !slices.Contains(RoleNames(), name):
		return input.Errorf("--column has no role %q; %s", name, input.Choices(name, RoleNames()))
	case twice:
		return input.Errorf("--column gives %s twice; join columns with +, as in --column state=stage+smoker", name)
	case column == "" && (Role(name) == State || Role(name) == Action):
		return input.Errorf("--column cannot turn off %s; name its column", name)
	}
	if o.Columns == nil {
		o.Columns = map[Role]string{}
	}
	if o.Columns[Role(name)] = column; o.Columns[Reward] != "" && o.Columns[Cost] != "" {
		return input.Errorf("--column gives both reward and cost; keep one, or subtract the cost in the file")
	}
	return nil
}

// wanted returns the columns to look for in a role: those given, whole or
// split at each +, or else its usual names, less any that were given another role.
func (o Reading) wanted(r role, split bool) table.Layout {
	given, ok := o.Columns[r.Role]
	switch {
	case ok && given == "", r.Role == Reward && o.Columns[Cost] != "", r.Role == Cost && o.Columns[Reward] != "":
		return nil
	case ok && split && r.joins:
		var parts table.Layout
		for name := range strings.SplitSeq(given, "+") {
			parts = append(parts, table.Column{cmp.Or(strings.TrimSpace(name), given)})
		}
		return parts
	case ok:
		return table.Layout{{given}}
	}
	var taken []string
	for _, names := range o.Columns {
		taken = append(append(taken, names), strings.Split(names, "+")...)
	}
	return table.Layout{r.names.Without(taken)}
}

// open reads up to the header, and finds each role's columns.
func (o Reading) open(src table.Source) (*table.Reader, map[Role][]int, error) {
	var layouts []table.Layout
	for _, split := range []bool{true, false} {
		layouts = append(layouts, append(o.wanted(roles[0], split), o.wanted(roles[1], split)...))
	}
	r, err := table.Open(src, layouts...)
	if err != nil {
		return nil, nil, err
	}
	found := map[Role][]int{}
	for _, role := range roles {
		_, given := o.Columns[role.Role]
		if role.Role == Cost && found[Reward] != nil {
			continue
		}
		for _, column := range o.wanted(role, !slices.Contains(r.Names, o.Columns[role.Role])) {
			// Beside Gymnasium's terminated, done is set at any last row.
			if !given && slices.ContainsFunc(r.Names, func(name string) bool { return table.Fold(name) == "terminated" }) {
				switch {
				case role.Role == Done:
					column = column.Without([]string{"done"})
				case role.Role == Truncated && o.Columns[Done] == "":
					column = column.Or("done")
				}
			}
			if given {
				found[role.Role] = append(found[role.Role], r.Require(column))
			} else if at := r.Find(column); at != table.Absent {
				found[role.Role] = []int{at}
			}
		}
	}
	o.findSuccessor(r, found)
	if found[Reward] == nil && found[Cost] == nil && !o.RewardsKnown {
		r.Require(colReward.Without(r.Names))
	}
	// Only the rows of an episode, one a step, can supply each other's successors.
	if marks := slices.Concat(found[Episode], found[Done], found[Truncated], found[Time]); found[NextState] == nil && (found[Count] != nil || marks == nil) {
		r.Require(colNext.Without(r.Names))
	}
	return r, found, nil
}

// findSuccessor looks for next_age beside age, where the state is in columns
// of the user's own, and holds the two against each other.
func (o Reading) findSuccessor(r *table.Reader, found map[Role][]int) {
	if _, given := o.Columns[NextState]; !given && o.Columns[State] != "" && len(found[NextState]) != len(found[State]) {
		var next []int
		for _, at := range found[State] {
			name := r.Names[at]
			next = append(next, r.Find(table.Column{"next_" + name}.Or(name+"_next", "new_"+name, name+"'")))
		}
		if !slices.Contains(next, table.Absent) {
			found[NextState] = next
		}
	}
	if next := found[NextState]; next != nil && len(next) != len(found[State]) {
		r.Fail("the state and the next state have %d and %d columns; name as many with --column next_state=NAME+NAME, or let the next row supply it with --column next_state=",
			len(found[State]), len(next))
	}
}

// explain adds the flags to copy to an error about the header.
func (o Reading) explain(err error) error {
	var header *table.HeaderError
	if !errors.As(err, &header) {
		return err
	}
	folded := make([]string, len(header.Names))
	for i, name := range header.Names {
		folded[i] = table.Fold(name)
	}
	has := func(rs ...Role) bool {
		return slices.ContainsFunc(roles, func(r role) bool {
			wanted := o.wanted(r, true)
			return slices.Contains(rs, r.Role) && wanted != nil && !slices.ContainsFunc(wanted, func(c table.Column) bool { return len(c.Matches(folded)) != 1 })
		})
	}
	var flags []string
	for _, r := range roles {
		lacking := slices.Contains(r.names, header.Column[0]) || slices.ContainsFunc(o.wanted(r, true), func(c table.Column) bool { return slices.Equal(c, header.Column) })
		switch r.Role {
		case State, Action:
			lacking = !has(r.Role)
		case Reward:
			lacking = !has(Reward, Cost) && (!o.RewardsKnown || lacking)
		case NextState:
			lacking = lacking || !has(NextState, Episode, Done, Truncated, Time)
		}
		if lacking {
			flags = append(flags, "--column "+string(r.Role)+"=NAME")
		}
	}
	advice := "\nSay which column is which, as in: " + strings.Join(flags, " ")
	if slices.Contains(flags, "--column next_state=NAME") && !has(Count) {
		advice += "\nWhere each row's successor is the next row, give --column episode=NAME in place of next_state."
	}
	return header.Errorf("%s%s", header.Message, advice)
}
