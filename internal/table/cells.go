package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"unicode"
	"unicode/utf8"
)

// split cuts a line into r.cells. With more, a quoted cell may run on into the
// following lines; without, an unclosed quote is an error.
func (r *Reader) split(line []byte, more bool) error {
	if r.cells = r.cells[:0]; r.delimiter == ' ' {
		return r.splitQuoted(line, more)
	}
	// Cells are short, so testing eight bytes at a time beats a search for each.
	const ones, low = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f
	cells, start, pattern := r.cells, 0, ones*uint64(r.delimiter)
	padded := line[:len(line)+slop]
	for at := 0; at < len(line); at += 8 {
		word := binary.LittleEndian.Uint64(padded[at:]) ^ pattern
		for found := ^(word&low + low | word | low); found != 0; found &= found - 1 {
			if end := at + bits.TrailingZeros64(found)/8; end < len(line) {
				cells, start = append(cells, line[start:end]), end+1
			}
		}
	}
	r.cells = append(cells, line[start:])
	for i, cell := range r.cells {
		if !bare(cell) {
			if r.cells[i] = trim(cell); bytes.HasPrefix(r.cells[i], []byte{'"'}) {
				r.cells = r.cells[:0]
				return r.splitQuoted(line, more)
			}
		}
	}
	return nil
}

// bare reports whether a cell surely has neither padding nor quotes.
func bare(cell []byte) bool {
	return len(cell) > 0 && cell[0]-'#' < 92 && cell[len(cell)-1]-'#' < 92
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

// trim drops spaces of every kind, and the invisible marks that come
// along when text is pasted or files are joined.
func trim(cell []byte) []byte {
	for len(cell) > 0 && cell[0] <= ' ' {
		cell = cell[1:]
	}
	for len(cell) > 0 && cell[len(cell)-1] <= ' ' {
		cell = cell[:len(cell)-1]
	}
	if len(cell) == 0 || cell[0] < utf8.RuneSelf && cell[len(cell)-1] < utf8.RuneSelf {
		return cell
	}
	if !utf8.Valid(cell) { // Windows-1252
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
