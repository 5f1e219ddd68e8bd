package table

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"rmdpx/internal/input"
)

// records are the rows of a format that marks its cells itself.
type records interface {
	// next returns cells that are valid until the following call, and their
	// line or row number. After the last row the error is io.EOF.
	next() (cells [][]byte, line int, err error)
}

// recovered turns a library's panic over a corrupt file into an error. Defer it.
func recovered(name string, err *error) {
	if cause := recover(); cause != nil {
		*err = input.Place{File: name}.Errorf("the file is damaged (%.100v); save or copy it again", cause)
	}
}

// readRecord moves the next record into r.cells, held to the limits of text.
func (r *Reader) readRecord() (err error) {
	name := r.lines.place.File
	defer recovered(name, &err)
	cells, line, err := r.records.next()
	if err == io.EOF { //nolint:errorlint // a library's wrapped EOF means that the file is cut short
		return io.EOF
	} else if err != nil {
		return unreadable(name, err)
	}
	size := len(cells)
	r.cells, r.place = r.cells[:0], input.Place{File: name, Line: line}
	for _, cell := range cells {
		r.cells, size = append(r.cells, trim(cell)), size+len(cell)
	}
	if r.lines.total += int64(size); r.lines.total > MaxSize {
		return tooLarge(name)
	}
	if size > MaxLine {
		return rowTooLarge(r.place)
	}
	return nil
}

func rowTooLarge(place input.Place) error {
	return place.Errorf("the row is over the limit of %d MiB or %d values; drop unused columns", MaxLine>>20, maxValues)
}

// nextRecord is Next for records.
func (r *Reader) nextRecord() bool {
	for idle := 0; r.err == nil; idle++ {
		if err := r.readRecord(); err != nil {
			if !errors.Is(err, io.EOF) {
				r.err = err
			}
			break
		}
		if idle > maxIdle {
			r.Fail("over %d rows in a row hold no data; remove them", maxIdle)
		} else if text, ok := r.sheetComment(); ok {
			if r.OnComment != nil {
				r.OnComment(text)
			}
		} else if filled := r.filled(); filled > 0 && !r.repeatsHeader() {
			if filled > len(r.Names) {
				r.Fail("the row has %d cells and the header %d; name every column", filled, len(r.Names))
				break
			}
			r.rows++
			return true
		}
	}
	return false
}

// sheetComment tells a remark in a workbook from a row whose first label is "#1".
func (r *Reader) sheetComment() (text []byte, ok bool) {
	if _, isSheet := r.records.(*sheet); !isSheet {
		return nil, false
	}
	text, ok = bytes.CutPrefix(r.Cell(0), []byte("#"))
	return text, ok && (r.filled() == 1 || len(text) > 0 && text[0] == ' ')
}

// adoptNames starts on records whose columns are known.
func (r *Reader) adoptNames(rows records, names []string, layouts []Layout) error {
	if len(names) == 0 {
		return r.empty(layouts)
	}
	h := newHeader(r.whole(), ',', names, layouts)
	if h.missing != nil {
		return h.lacks(h.missing)
	}
	r.records = rows
	return r.adopt(h, layouts)
}

// findHeaderRow is findHeader for a sheet. It also reports whether that holds anything.
func (r *Reader) findHeaderRow(layouts []Layout) (filled bool, err error) {
	var best header
	titles := 0
	for r.searching(titles, titles+len(r.Comments)) {
		if err := r.readRecord(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return true, err
		}
		if r.filled() == 0 {
			continue
		}
		if text, ok := r.sheetComment(); ok && r.filled() == 1 {
			r.Comments = append(r.Comments, string(text))
			continue
		}
		r.cells[0] = bytes.TrimPrefix(r.cells[0], []byte("# "))
		h := newHeader(r.place, ',', r.cellNames(), layouts)
		if h.missing == nil {
			return true, r.adoptBelow(titles, h, layouts)
		}
		if titles++; best.missing == nil || h.beats(best) {
			best = h
		}
	}
	return best.missing != nil, r.noHeader(best, titles, layouts)
}

// filled returns the number of cells up to the last that is not empty.
func (r *Reader) filled() int {
	for i, cell := range slices.Backward(r.cells) {
		if len(cell) > 0 {
			return i + 1
		}
	}
	return 0
}
