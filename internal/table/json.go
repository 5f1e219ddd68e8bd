package table

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rmdpx/internal/input"
)

var jsonStart = regexp.MustCompile(`^\s*(\[\s*)?\{\s*("([^"\\]|\\.)*"\s*:|\})`)

// openJSON reads the text twice, as a key may first appear in the last row.
func (r *Reader) openJSON(src Source, c content, text io.Reader, layouts []Layout) error {
	j := &jsonRows{}
	j.start(src.Name, text)
	rows := 0
	for r.records = j; ; rows++ {
		if err := r.readRecord(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
	}
	if rows == 1 && len(j.last) > 0 && !slices.ContainsFunc(j.last, func(v value) bool { return v.kind != list && v.kind != object }) {
		return r.whole().Errorf(`the JSON is one object of columns or tables; write one object for each row, as pandas does with orient="records"`)
	}
	text, _, err := src.text(c)
	if err != nil {
		return err
	}
	j.start(src.Name, text)
	r.lines.total = 0
	return r.adoptNames(j, slices.Clone(j.names), layouts)
}

// jsonRows reads objects that follow each other or stand in an array. It does
// its own parsing because encoding/json refuses the NaN and Infinity that Python writes.
type jsonRows struct {
	flattener
	in      *bufio.Reader
	place   input.Place
	c       byte // the byte at hand, or 0 after an error
	err     error
	inArray bool
	total   int64 // bytes before the row at hand
	// What the row at hand has taken up.
	length, values int
	token          []byte
	last           []value
}

func (j *jsonRows) start(name string, text io.Reader) {
	j.in, j.place = bufio.NewReader(text), input.Place{File: name, Line: 1}
	j.c, j.err, j.length, j.total = ' ', nil, 0, 0
}

func (j *jsonRows) stop(err error) {
	if j.c = 0; j.err == nil || errors.Is(j.err, io.EOF) {
		j.err = err
	}
}

func (j *jsonRows) expected(what string) {
	if errors.Is(j.err, io.EOF) {
		j.stop(j.place.Errorf("the JSON ends where %s should follow, so the file is cut short; save or copy it again", what))
	}
	j.stop(j.place.Errorf("the JSON has %q where %s should be; write one object for each row", []byte{j.c}, what))
}

func (j *jsonRows) advance() {
	if j.err != nil {
		return
	}
	if j.c == '\n' {
		j.place.Line++
	}
	j.c, j.err = j.in.ReadByte()
	if j.length++; j.length > MaxLine {
		j.stop(rowTooLarge(j.place))
	}
}

// take passes over spaces, and then over c if that comes next.
func (j *jsonRows) take(c byte) bool {
	for j.c == ' ' || j.c == '\n' || j.c == '\r' || j.c == '\t' {
		j.advance()
	}
	found := j.c == c
	if found {
		j.advance()
	}
	return found
}

func (j *jsonRows) next() ([][]byte, int, error) {
	if j.total += int64(j.length); j.total > MaxSize {
		return nil, 0, tooLarge(j.place.File)
	}
	j.length, j.values = 0, 0
	for !j.take('{') {
		switch {
		case j.take(','):
		case j.inArray && j.take(']'), !j.inArray && j.take('['):
			j.inArray = !j.inArray
		case j.c == 0xef && j.take(0xef) && j.take(0xbb) && j.take(0xbf): // the byte-order mark of a file that was joined on
		default:
			if j.err == nil || j.inArray {
				j.expected("an object")
			}
			return nil, 0, j.err
		}
	}
	place := j.place
	if j.last = j.items('}', 0, j.last[:0]); j.err != nil && !errors.Is(j.err, io.EOF) {
		return nil, 0, j.err
	}
	cells, err := j.row(j.last, place)
	return cells, place.Line, err
}

// items reads the rest of an object or a list.
func (j *jsonRows) items(end byte, depth int, items []value) []value {
	if depth > maxDepth {
		j.stop(tooDeep(j.place))
	}
	for n := 0; !j.take(end); n++ {
		if n > 0 && !j.take(',') {
			j.expected("a comma or " + string(end))
		}
		name := ""
		if end == '}' {
			if !j.take('"') {
				j.expected("a key in double quotes")
			}
			if name = j.quoted(); !j.take(':') {
				j.expected("a colon")
			}
		}
		if j.values++; j.values > maxValues {
			j.stop(rowTooLarge(j.place))
		}
		if j.err != nil {
			j.expected("a value")
			break
		}
		v := j.value(depth)
		v.name = name
		items = append(items, v)
	}
	return items
}

func (j *jsonRows) value(depth int) value {
	switch {
	case j.take('"'):
		return value{kind: words, text: j.quoted()}
	case j.take('{'):
		return value{kind: object, items: j.items('}', depth+1, nil)}
	case j.take('['):
		return value{kind: list, items: j.items(']', depth+1, nil)}
	}
	for j.token = j.token[:0]; j.c > ' ' && j.c != ',' && j.c != '}' && j.c != ']'; j.advance() {
		j.token = append(j.token, j.c)
	}
	text := string(j.token)
	switch {
	case text == "null":
		return value{}
	case text == "" || j.err != nil:
		j.expected("a value")
	case text == "true", text == "false":
	case strings.Trim(strings.TrimPrefix(text, "-"), "0123456789") == "" && text != "-": // an id may have more digits than a float
	default:
		x, err := strconv.ParseFloat(text, 64)
		if err == nil {
			return floatValue(x, 64)
		}
		if !errors.Is(err, strconv.ErrRange) {
			j.stop(j.place.Errorf("%.40q is not a JSON value; put text in double quotes, and write true, false and null in lower case", text))
		}
	}
	return value{kind: literal, text: text}
}

// quoted reads the rest of a string.
func (j *jsonRows) quoted() string {
	j.token = j.token[:0]
	for escaped := false; escaped || j.c != '"'; j.advance() {
		if j.c < ' ' && j.c != '\t' {
			j.expected("a closing quote")
			return ""
		}
		j.token, escaped = append(j.token, j.c), !escaped && j.c == '\\'
	}
	j.advance()
	if bytes.IndexByte(j.token, '\\') < 0 {
		return string(j.token)
	}
	var text string
	if err := json.Unmarshal([]byte(`"`+input.UTF8(j.token)+`"`), &text); err != nil {
		j.stop(j.place.Errorf("%.40q is not a JSON string; double any backslash in it", j.token))
	}
	return text
}

func tooDeep(place input.Place) error {
	return place.Errorf("values are nested past the limit of %d levels; flatten or drop them", maxDepth)
}
