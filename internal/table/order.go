package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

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
		if words == 1 && len(l.entries) > 1 && MarksMissing(e.key) {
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

// MarksMissing reports whether a text is how some program writes a missing value.
func MarksMissing(text string) bool { return slices.Contains(missingMarks, strings.ToLower(text)) }
