package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"rmdpx/internal/input"
)

// A value is what JSON and Parquet hold in place of a cell.
type value struct {
	kind  valueKind
	name  string // within an object
	text  string
	items []value
}

type valueKind int

const (
	null    valueKind = iota
	literal           // a number, a truth value or a date
	words
	list
	object
)

// floatValue has the fewest digits that tell x from its neighbours of that
// many bits. NaN is how data frames hold an empty cell.
func floatValue(x float64, bits int) value {
	if math.IsNaN(x) {
		return value{}
	}
	format := byte('f')
	if size := math.Abs(x); size >= 1e21 || size < 1e-4 && size > 0 {
		format = 'e'
	}
	if x == 0 {
		x = 0 // and not −0
	}
	return value{kind: literal, text: strconv.FormatFloat(x, format, -1, bits)}
}

const clockLayout = "15:04:05.999999999"

// dateText leaves out a time of midnight.
func dateText(t time.Time) string {
	return strings.TrimSuffix(t.UTC().Format(time.DateOnly+" "+clockLayout), " 00:00:00")
}

// appendTo spells equal values alike, so that a list or an object can be a label.
func (v value) appendTo(cell []byte) []byte {
	brackets := "[]"
	switch v.kind {
	case null:
		return append(cell, "null"...)
	case literal:
		return append(cell, v.text...)
	case words:
		return strconv.AppendQuote(cell, v.text)
	case object:
		// A member that is null counts as left out, as Parquet cannot tell the two apart.
		brackets, v.items = "{}", slices.DeleteFunc(slices.Clone(v.items), func(item value) bool { return item.kind == null })
		slices.SortStableFunc(v.items, func(a, b value) int { return strings.Compare(a.name, b.name) })
	}
	cell = append(cell, brackets[0])
	for i, item := range v.items {
		if i > 0 {
			cell = append(cell, ", "...)
		}
		if v.kind == object {
			cell = append(strconv.AppendQuote(cell, item.name), ": "...)
		}
		cell = item.appendTo(cell)
	}
	return append(cell, brackets[1])
}

// A flattener makes rows of objects. An object within is a cell, and so is each
// of its members, under a name such as info.truncated.
type flattener struct {
	names []string
	at    map[string]int
	cells [][]byte
	given []bool
	bytes int // in all the names
	size  int // of the row so far
}

// column returns a name's position, and adds it if it is new.
func (f *flattener) column(name string, place input.Place) (int, error) {
	at, known := f.at[name]
	if known {
		return at, nil
	}
	if f.bytes += len(name); len(f.names) == maxColumns || f.bytes > MaxLine {
		return 0, place.Errorf("the table is over the limit of %d columns, or of %d MiB for their names; drop the unused ones", maxColumns, MaxLine>>20)
	}
	if f.at == nil {
		f.at = map[string]int{}
	}
	f.at[name] = len(f.names)
	f.names, f.cells, f.given = append(f.names, input.UTF8(trim([]byte(name)))), append(f.cells, nil), append(f.given, false)
	return len(f.names) - 1, nil
}

func (f *flattener) row(members []value, place input.Place) ([][]byte, error) {
	for i, cell := range f.cells {
		if f.cells[i], f.given[i] = cell[:0], false; cap(cell) > 1<<10 {
			f.cells[i] = nil // or every column could keep a row's worth
		}
	}
	f.size = 0
	err := f.fill("", members, place)
	return f.cells, err
}

func (f *flattener) fill(prefix string, members []value, place input.Place) error {
	for _, v := range members {
		name := prefix + v.name
		at, err := f.column(name, place)
		if err != nil {
			return err
		}
		if f.given[at] {
			return place.Errorf("the row has two values for %.60q; rename or remove one", name)
		}
		if f.given[at] = true; v.kind == list || v.kind == object {
			f.cells[at] = v.appendTo(f.cells[at])
		} else {
			f.cells[at] = append(f.cells[at], v.text...)
		}
		if f.size += len(f.cells[at]); f.size > MaxLine {
			return rowTooLarge(place)
		}
		if v.kind == object {
			if err := f.fill(name+".", v.items, place); err != nil {
				return err
			}
		}
	}
	return nil
}
