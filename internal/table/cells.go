package table

import (
	"bytes"
	"errors"
	"io"
	"unicode"
	"unicode/utf8"
)

// split cuts a line into r.cells. With more, a quoted cell may run on into the
// following lines; without, an unclosed quote is an error.
func (r *Reader) split(line []byte, more bool) error {
	r.cells = r.cells[:0]
	if r.delimiter == ' ' || bytes.IndexByte(line, '"') >= 0 {
		return r.splitQuoted(line, more)
	}
	for {
		i := bytes.IndexByte(line, r.delimiter)
		if i < 0 {
			r.cells = append(r.cells, trim(line))
			return nil
		}
		r.cells, line = append(r.cells, trim(line[:i])), line[i+1:]
	}
}

// splitQuoted copies the cells, as reading on would move the line.
func (r *Reader) splitQuoted(line []byte, more bool) (err error) {
	r.unquoted, r.ends = r.unquoted[:0], r.ends[:0]
	for found := true; found; {
		if r.delimiter == ' ' {
			line = bytes.TrimLeft(line, " ")
		}
		cell, rest, cut := bytes.Cut(line, []byte{r.delimiter})
		if text := trim(cell); len(text) > 0 && text[0] == '"' {
			if line, err = r.readQuoted(line[bytes.IndexByte(line, '"')+1:], more); err != nil {
				return err
			}
			if cell, rest, cut = bytes.Cut(line, []byte{r.delimiter}); len(trim(cell)) > 0 {
				return r.Errorf("%.40q follows a closing quote; put the whole cell in quotes, and double any quote inside it", cell)
			}
		}
		r.unquoted = append(r.unquoted, cell...)
		r.ends, line, found = append(r.ends, len(r.unquoted)), rest, cut
	}
	start := 0
	for _, end := range r.ends {
		r.cells, start = append(r.cells, trim(r.unquoted[start:end])), end
	}
	return nil
}

// readQuoted copies up to the closing quote, and returns what follows it.
func (r *Reader) readQuoted(line []byte, more bool) ([]byte, error) {
	for {
		text, rest, closed := bytes.Cut(line, []byte{'"'})
		r.unquoted = append(r.unquoted, text...)
		switch {
		case closed && len(rest) > 0 && rest[0] == '"':
			r.unquoted, line = append(r.unquoted, '"'), rest[1:]
			continue
		case closed:
			return rest, nil
		case len(r.unquoted) > MaxLine:
			return nil, r.lines.tooLong(r.place.Line)
		case more:
			if line, closed = r.lines.next(); closed {
				r.unquoted = append(r.unquoted, '\n')
				continue
			}
			if !errors.Is(r.lines.err, io.EOF) {
				return nil, r.lines.err
			}
		}
		return nil, r.Errorf("a quote is never closed; close it, or remove it")
	}
}

func trim(cell []byte) []byte {
	// One subtraction tests for printable ASCII.
	if n := len(cell); n > 0 && cell[0]-'!' < 94 && cell[n-1]-'!' < 94 {
		return cell
	}
	return trimPadding(cell)
}

// trimPadding drops spaces of every kind, and the invisible marks that come
// along when text is pasted or files are joined.
func trimPadding(cell []byte) []byte {
	if !utf8.Valid(cell) {
		for len(cell) > 0 && (cell[0] <= ' ' || cell[0] == 0xa0) {
			cell = cell[1:]
		}
		for n := len(cell); n > 0 && (cell[n-1] <= ' ' || cell[n-1] == 0xa0); n-- {
			cell = cell[:n-1]
		}
		return cell
	}
	return bytes.TrimFunc(cell, func(c rune) bool {
		return c <= ' ' || unicode.IsSpace(c) || c == '\ufeff' || c == '\u200b' || c == '\u200e' || c == '\u200f'
	})
}
