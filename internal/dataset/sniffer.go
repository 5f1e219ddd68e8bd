package dataset

import (
	"math"
	"slices"

	"rmdpx/internal/table"
)

// A sniffer looks at the first rows of the ignored columns for dates and for
// episodes' ids, which may go by any name.
type sniffer struct {
	columns  []sniffed
	rows     int
	previous step
	// jumps says that some row does not start where the one before it ended.
	jumps bool
}

type sniffed struct {
	at       int
	calendar calendar
	undated  bool
	// last holds each value's latest row, until the column proves to be no id.
	last  map[string]step
	value string
	// links counts the rows that carry on from their value's last one, and ends those that are done.
	links, ends int
	// matters says that the value changes where no flag ends an episode.
	matters bool
}

const sniffedRows, sniffedColumns = 5000, 50

func newSniffer(columns int, found map[Role][]int) *sniffer {
	var used []int
	for _, at := range found {
		used = append(used, at...)
	}
	s := &sniffer{}
	for at := 0; at < columns && len(s.columns) < sniffedColumns && found[Count] == nil; at++ {
		if !slices.Contains(used, at) {
			c := sniffed{at: at, undated: found[Time] != nil}
			if found[Episode] == nil {
				c.last = map[string]step{}
			}
			s.columns = append(s.columns, c)
		}
	}
	return s
}

func (s step) over() bool { return s.done || s.cut || s.final }

func (s *sniffer) observe(r *table.Reader, now step) {
	if s.rows == sniffedRows {
		return
	}
	running := s.rows > 0 && !s.previous.over()
	s.jumps = s.jumps || running && s.previous.Next != unknown && s.previous.Next != now.State
	for i := range s.columns {
		s.columns[i].observe(r.Cell(s.columns[i].at), now, running, s.rows)
	}
	s.rows, s.previous = s.rows+1, now
}

func (c *sniffed) observe(cell []byte, now step, running bool, row int) {
	const dates, longest = 5, 100
	if len(cell) > longest {
		c.undated, c.last = true, nil
	}
	if !c.undated && row < dates {
		m := c.calendar.read(cell, [2]bool{})
		c.undated = !c.calendar.dated || math.IsNaN(m[0]) && math.IsNaN(m[1])
	}
	if c.last == nil {
		return
	}
	c.matters, c.value = c.matters || running && c.value != string(cell), string(cell)
	if last, seen := c.last[c.value]; seen {
		if last.over() && !now.final || last.Next != unknown && last.Next != now.State {
			c.last = nil
			return
		}
		c.links++
	}
	if c.last[c.value] = now; now.over() {
		c.ends++
	}
}

// roles returns what the values show, by the columns' names.
func (s *sniffer) roles(names []string) map[string]Role {
	const links, ends = 10, 5
	shown := map[string]Role{}
	for _, c := range s.columns {
		switch {
		case !c.undated:
			shown[names[c.at]] = Time
		case c.last != nil && c.matters && c.links >= links && (s.jumps || c.ends >= ends):
			shown[names[c.at]] = Episode
		}
	}
	return shown
}
