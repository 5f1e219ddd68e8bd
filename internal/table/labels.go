package table

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"rmdpx/internal/input"
)

// Labels numbers the distinct labels of one or more columns as they turn up.
// The zero value is empty.
type Labels struct {
	entries []label
	// Ids by key: in small, plus 1, for integers up to its length; else in keys.
	small []int32
	keys  map[string]int32
	// Ids by the cell's very bytes, for the cells that small does not answer.
	cells map[string]int32
	// grouped is set once a label looks like 1.000, which must not meet a 1.
	grouped bool
}

type label struct {
	key, text string
	place     input.Place // where it first stood
}

// Label returns the id of the label in a column of the current row.
func (r *Reader) Label(column int, l *Labels) int32 {
	cell := r.Cell(column)
	n := smallInteger(cell)
	if n >= 0 && n < len(l.small) && l.small[n] > 0 && !l.grouped {
		return l.small[n] - 1
	}
	if id, known := l.cells[string(cell)]; known {
		return id
	}
	text := unescape(input.UTF8(cell))
	if text == "" {
		r.Fail("%s is empty; fill it in, or remove the row", r.Names[column])
	} else if strings.Contains(text, "\n") {
		r.Fail("%s runs over several lines; check the row for a stray quote", r.Names[column])
	}
	id := l.add(text, r.place)
	e := &l.entries[id]
	if threeZeros(e.text) != threeZeros(text) {
		r.Fail("%q and %q could be one label or two; write whole numbers without decimals or thousands separators", e.text, text)
	}
	e.text = min(e.text, text) // whatever the order of the rows
	if l.grouped = l.grouped || threeZeros(text); l.grouped || n < 0 || n >= len(l.small) || l.small[n] == 0 {
		l.cells[string(cell)] = id
	}
	return id
}

func (l *Labels) find(key string) (id int32, known bool) {
	if n := smallInteger([]byte(key)); n >= 0 && n < len(l.small) && l.small[n] > 0 {
		return l.small[n] - 1, true
	}
	id, known = l.keys[key]
	return id, known
}

func (l *Labels) add(text string, place input.Place) int32 {
	key := Key(text)
	id, known := l.find(key)
	if known {
		return id
	}
	if l.keys == nil {
		l.keys, l.cells = map[string]int32{}, map[string]int32{}
	}
	id, l.entries = int32(len(l.entries)), append(l.entries, label{key, text, place})
	// The direct table may outgrow the labels only so far.
	if n := smallInteger([]byte(key)); n >= 0 && n < 1<<20+4*len(l.entries) {
		l.small = append(l.small, make([]int32, max(0, n+1-len(l.small)))...)
		l.small[n] = id + 1
	} else {
		l.keys[key] = id
	}
	return id
}

// smallInteger returns the value of up to 8 plain digits, else −1.
func smallInteger(cell []byte) int {
	if len(cell) == 0 || len(cell) > 8 || cell[0] == '0' && len(cell) > 1 {
		return -1
	}
	n := 0
	for _, c := range cell {
		if c -= '0'; c > 9 {
			return -1
		}
		n = n*10 + int(c)
	}
	return n
}

var (
	decimal   = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	zeroTail  = regexp.MustCompile(`^(-?(?:0|[1-9]\d*))[.,]0+$`)
	exponent  = regexp.MustCompile(`^-?\d(\.\d+)?[eE]\+\d+$`)
	thousands = regexp.MustCompile(`^-?[1-9]\d{0,2}[.,]000$`)
)

func threeZeros(text string) bool {
	return strings.HasSuffix(text, "000") && thousands.MatchString(text)
}

// Key returns what all spellings of a label share. A whole number that passed
// through a float, such as 3.0 or R's 1e+05, is that number.
func Key(text string) string {
	if !strings.ContainsAny(text, ".,+") {
		return norm.NFC.String(text)
	}
	if match := zeroTail.FindStringSubmatch(text); match != nil {
		return match[1]
	}
	if exponent.MatchString(text) {
		if x, err := strconv.ParseFloat(text, 64); err == nil && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
			return strconv.FormatInt(int64(x), 10)
		}
	}
	return norm.NFC.String(text)
}

// Len returns the number of distinct labels.
func (l *Labels) Len() int { return len(l.entries) }

// Text returns a label as it was written.
func (l *Labels) Text(id int32) string { return l.entries[id].text }

// Sorted returns the labels in order, and each id's place in it. The order is
// numerical if all are numbers, else alphabetical.
func (l *Labels) Sorted() (names []string, position []int32, err error) {
	values, words, whole := make([]float64, len(l.entries)), 0, true
	for id, e := range l.entries {
		if n, err := strconv.Atoi(e.key); err == nil {
			values[id] = float64(n)
		} else if whole = false; decimal.MatchString(e.key) {
			values[id], _ = strconv.ParseFloat(e.key, 64) // too large is ±Inf, which still sorts
		} else {
			words++
		}
	}
	if err := l.checkWords(words); err != nil {
		return nil, nil, err
	}
	order := make([]int32, len(l.entries))
	for id := range order {
		order[id] = int32(id)
	}
	slices.SortFunc(order, func(a, b int32) int {
		x, y := l.entries[a].key, l.entries[b].key
		c := cmp.Compare(values[a], values[b])
		if words > 0 {
			c = strings.Compare(strings.ToLower(x), strings.ToLower(y))
		}
		if c == 0 {
			return strings.Compare(x, y)
		}
		return c
	})
	names, position = make([]string, len(order)), make([]int32, len(order))
	for i, id := range order {
		if names[i], position[id] = l.entries[id].text, int32(i); whole {
			names[i] = l.entries[id].key
		}
	}
	return names, position, nil
}

var missingMarks = []string{"na", "nan", "n/a", "#n/a", "<na>", "null", `\n`}

// checkWords refuses labels that are more likely accidents than names.
func (l *Labels) checkWords(words int) error {
	if words == 0 {
		return nil
	}
	for _, e := range l.entries {
		if words == 1 && len(l.entries) > 1 && slices.Contains(missingMarks, strings.ToLower(e.key)) {
			return e.place.Errorf("%q stands among numbered labels, and looks like a missing value; fill it in, or remove the row", e.text)
		}
		if rest, marked := strings.CutPrefix(e.key, "#"); marked {
			if _, known := l.find(rest); known {
				return e.place.Errorf("%q could be a label, or %q in a row that is commented out; start a comment with \"# \", or rename the label", e.text, rest)
			}
		}
	}
	return nil
}
