package dataset

import (
	"cmp"
	"encoding/binary"
	"math"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"rmdpx/internal/table"
)

// A Scheme names the columns that states and actions were made of. A list is
// nil where one column was taken as it stands.
type Scheme struct{ State, Action []string }

var (
	escapePart   = strings.NewReplacer(`\`, `\\`, "+", `\+`)
	unescapePart = strings.NewReplacer(`\\`, `\`, `\+`, "+")
	onePart      = regexp.MustCompile(`(?:[^\\+]|\\.)+`)
)

// joinParts makes one label of several columns' labels, such as II+smoker.
func joinParts(parts []string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	escaped := make([]string, len(parts))
	for i, part := range parts {
		escaped[i] = escapePart.Replace(table.Key(part))
	}
	return strings.Join(escaped, "+")
}

// splitLabel undoes joinParts for a label of that many columns.
func splitLabel(label string, columns int) []string {
	if columns <= 1 {
		return []string{label}
	}
	parts := onePart.FindAllString(label, columns)
	for i, part := range parts {
		parts[i] = unescapePart.Replace(part)
	}
	return append(parts, make([]string, columns-len(parts))...)
}

// sorted is Labels.Sorted, but orders made-up labels by their parts, with
// numbers and ranges by value.
func sorted(l *table.Labels, columns []string) (names []string, place []int32, err error) {
	if columns == nil {
		return l.Sorted()
	}
	type part struct {
		value float64
		text  string
	}
	keys, order := make([][]part, l.Len()), make([]int32, l.Len())
	for id := range keys {
		for _, text := range splitLabel(l.Text(int32(id)), len(columns)) {
			value, err := strconv.ParseFloat(text, 64)
			if low, _, ok := parseRange(text); ok {
				value = low
			} else if err != nil {
				value = math.Inf(1)
			}
			keys[id] = append(keys[id], part{value, text})
		}
		order[id] = int32(id)
	}
	slices.SortFunc(order, func(a, b int32) int {
		return slices.CompareFunc(keys[a], keys[b], func(x, y part) int { return cmp.Or(cmp.Compare(x.value, y.value), cmp.Compare(x.text, y.text)) })
	})
	place = make([]int32, len(order))
	for i, id := range order {
		names, place[id] = append(names, l.Text(id)), int32(i)
	}
	return names, place, nil
}

// A labeler reads a label from one column, or makes one from several, or from ranges.
type labeler struct {
	columns []int
	// edges holds each column's, or nil if it is not cut. It is nil if none is.
	edges  [][]float64
	labels *table.Labels
	keepNA bool

	parts []table.Labels
	known map[string]int32 // by the ids of the parts
	key   []byte
}

func (l *labeler) plain() bool { return len(l.columns) == 1 && l.edges == nil }

// empty reports whether the row has nothing in the columns.
func (l *labeler) empty(r *table.Reader) bool {
	return !slices.ContainsFunc(l.columns, func(at int) bool { return len(r.Cell(at)) > 0 })
}

// missing reports whether one of the columns is empty, or holds a mark such as NA.
func (l *labeler) missing(r *table.Reader) bool {
	for _, at := range l.columns {
		if cell := r.Cell(at); len(cell) == 0 || !l.keepNA && isMissing(cell) {
			return true
		}
	}
	return false
}

// read returns the label's id. A made-up label with a part missing is NA.
func (l *labeler) read(r *table.Reader) int32 {
	if l.plain() {
		return r.Label(l.columns[0], l.labels)
	}
	if l.known == nil {
		l.known, l.parts = map[string]int32{}, make([]table.Labels, len(l.columns))
	}
	if !l.keepNA && l.missing(r) {
		return l.labels.Add("NA")
	}
	l.key = l.key[:0]
	for i := range l.columns {
		l.key = binary.LittleEndian.AppendUint32(l.key, uint32(l.part(r, i)))
	}
	id, known := l.known[string(l.key)]
	if !known {
		texts := make([]string, len(l.columns))
		for i := range texts {
			texts[i] = l.text(i, int32(binary.LittleEndian.Uint32(l.key[4*i:])))
		}
		id = l.labels.Add(joinParts(texts))
		l.known[string(l.key)] = id
	}
	return id
}

// part returns the id of a column's label or, below 0, the complement of its range's number.
func (l *labeler) part(r *table.Reader, i int) int32 {
	if at := l.columns[i]; l.edges != nil && l.edges[i] != nil && !isMissing(r.Cell(at)) {
		x := r.Number(at)
		return ^int32(sort.Search(len(l.edges[i]), func(j int) bool { return l.edges[i][j] > x }))
	}
	return r.Label(l.columns[i], &l.parts[i])
}

func (l *labeler) text(i int, id int32) string {
	if id < 0 {
		return rangeLabel(l.edges[i], int(^id))
	}
	return l.parts[i].Text(id)
}
