package dataset

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rmdpx/internal/input"
	"rmdpx/internal/table"
)

// A Bin cuts a numeric column into ranges: at its edges if it has any, and
// otherwise into Count of about equally many rows.
type Bin struct {
	Column string
	Count  int
	Edges  []float64
}

// maxRanges is the most ranges that a column may be cut into.
const maxRanges = 10_000

// SetBin takes a --bin flag.
func (o *Reading) SetBin(text string) error {
	cut := strings.LastIndexByte(text, '=')
	if cut < 1 {
		return input.Errorf("--bin is %q; write NAME=N for N ranges, or NAME=E1,E2,… for their edges", text)
	}
	b, list := Bin{Column: strings.TrimSpace(text[:cut])}, strings.TrimSpace(text[cut+1:])
	if o.bin(b.Column) != nil {
		return input.Errorf("--bin cuts %q twice; keep one", b.Column)
	}
	if count, err := strconv.Atoi(list); err == nil {
		if b.Count = count; count < 2 || count > maxRanges {
			return input.Errorf("--bin %s asks for %d ranges; write 2 to %d, or for one edge at that value add a comma, as in --bin %[1]s,", text, count, maxRanges)
		}
		list = ""
	}
	for cell := range strings.FieldsFuncSeq(list, func(c rune) bool { return c == ',' }) {
		edge, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
		if err != nil || edge*0 != 0 || len(b.Edges) > 0 && edge <= b.Edges[len(b.Edges)-1] {
			return input.Errorf("--bin %s has the edge %q; write finite numbers in rising order", text, cell)
		}
		b.Edges = append(b.Edges, edge+0)
	}
	if b.Count == 0 && b.Edges == nil {
		return input.Errorf("--bin %s has no edges; write NAME=N for N ranges, or NAME=E1,E2,…", text)
	}
	o.Bins = append(o.Bins, b)
	return nil
}

func (o Reading) bin(column string) *Bin {
	if i := slices.IndexFunc(o.Bins, func(b Bin) bool { return table.Fold(b.Column) == table.Fold(column) }); i >= 0 {
		return &o.Bins[i]
	}
	return nil
}

// rangeLabel names the i-th range that the edges make. It holds its lower end.
func rangeLabel(edges []float64, i int) string {
	low, high := "-inf", "inf"
	if i > 0 {
		low = strconv.FormatFloat(edges[i-1], 'f', -1, 64)
	}
	if i < len(edges) {
		high = strconv.FormatFloat(edges[i], 'f', -1, 64)
	}
	return "[" + low + ", " + high + ")"
}

var rangePattern = regexp.MustCompile(`^\[(-inf|-?[\d.]+), (inf|-?[\d.]+)\)$`)

func parseRange(label string) (low, high float64, ok bool) {
	match := rangePattern.FindStringSubmatch(label)
	if match == nil {
		return 0, 0, false
	}
	low, lowErr := strconv.ParseFloat(match[1], 64)
	high, highErr := strconv.ParseFloat(match[2], 64)
	return low, high, lowErr == nil && highErr == nil
}

// withEdges returns the reading with edges for every bin, which may take a pass over the log.
func (o Reading) withEdges(src table.Source) (Reading, error) {
	if !slices.ContainsFunc(o.Bins, func(b Bin) bool { return b.Edges == nil }) {
		return o, nil
	}
	r, found, err := o.open(src)
	if err != nil {
		return o, err
	}
	o.Bins = slices.Clone(o.Bins)
	columns, counts := make([]int, len(o.Bins)), make([]map[float64]float64, len(o.Bins))
	for i, b := range o.Bins {
		columns[i], counts[i] = r.Require(table.Column{b.Column}), map[float64]float64{}
	}
	for r.Next() {
		weight := readCount(r, first(found[Count]))
		for i, at := range columns {
			if cell := r.Cell(at); o.Bins[i].Edges == nil && len(cell) > 0 && !isMissing(cell) {
				counts[i][r.Number(at)+0] += weight
			}
		}
	}
	for i := range o.Bins {
		if b := &o.Bins[i]; b.Edges == nil {
			b.Edges = quantileEdges(counts[i], b.Count)
		}
	}
	return o, r.Close()
}

// quantileEdges puts each edge in the gap between values that is nearest to its
// quantile. Values that repeat may leave fewer ranges than were asked for.
func quantileEdges(counts map[float64]float64, ranges int) []float64 {
	values, total, edges := slices.Sorted(maps.Keys(counts)), 0.0, []float64{}
	for _, n := range counts {
		total += n
	}
	below, next := 0.0, 1
	for i := 0; i+1 < len(values); i++ {
		below += counts[values[i]]
		due := false
		for ; next < ranges && (float64(next)*total/float64(ranges) <= below+counts[values[i+1]]/2 || i+2 == len(values)); next++ {
			due = true
		}
		if due {
			edges = append(edges, roundest(values[i], values[i+1]))
		}
	}
	return edges
}

// roundest returns a number of few digits that is above low, and at most high.
func roundest(low, high float64) float64 {
	if low < 0 && high >= 0 {
		return 0
	}
	for digits := 1; digits < 17; digits++ {
		for _, near := range []float64{low/2 + high/2, high} {
			if x, _ := strconv.ParseFloat(strconv.FormatFloat(near, 'g', digits, 64), 64); x > low && x <= high {
				return x
			}
		}
	}
	return high
}

// Like returns the reading that makes the states and actions of a policy that
// was written with its columns apart. Its ranges stand in for quantiles, which
// would differ from log to log.
func (o Reading) Like(t *PolicyTable) Reading {
	o.Columns, o.Bins = maps.Clone(o.Columns), slices.Clone(o.Bins)
	for role, columns := range map[Role][]string{State: t.scheme.State, Action: t.scheme.Action} {
		if _, given := o.Columns[role]; !given && columns != nil {
			if o.Columns == nil {
				o.Columns = map[Role]string{}
			}
			o.Columns[role] = strings.Join(columns, "+")
		}
		for i, column := range columns {
			edges := t.edges(role, i, len(columns))
			if b := o.bin(column); edges != nil && b == nil {
				o.Bins = append(o.Bins, Bin{Column: column, Edges: edges})
			} else if edges != nil && b.Edges == nil {
				b.Edges = edges
			}
		}
	}
	return o
}

// edges returns the ends of the ranges in one of a role's columns, or nil if it holds other labels.
func (t *PolicyTable) edges(role Role, column, columns int) []float64 {
	edges := []float64{}
	for _, row := range t.rows {
		label := row.state
		if role == Action {
			label = row.action
		}
		part := splitLabel(label, columns)[column]
		if low, high, ok := parseRange(part); ok {
			edges = append(edges, low, high)
		} else if part != "" && !isMissing([]byte(part)) {
			return nil
		}
	}
	slices.Sort(edges)
	return slices.DeleteFunc(slices.Compact(edges), func(edge float64) bool { return math.IsInf(edge, 0) })
}
