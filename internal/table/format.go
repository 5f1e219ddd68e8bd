package table

import (
	"bufio"
	"bytes"
	"io"
	"strings"
)

// start recognises the format by the content, and reads up to the first row.
func (r *Reader) start(src Source, c content, layouts []Layout) (err error) {
	defer recovered(src.Name, &err)
	plain, packed, err := unpack(c.fromStart())
	if err != nil {
		return err
	}
	r.packed = packed
	head, _ := plain.Peek(8) // a failed read fails again for the caller
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	// A header may well start with PARENT or PAR1, but not go on with a control character.
	binary := len(head) < 8 || bytes.ContainsFunc(head, isControl)
	isParquet := starts("PAR1") && binary
	switch {
	case starts("PARE") && binary:
		return encryptedParquet(r.whole())
	case starts("\xd0\xcf\x11\xe0"):
		return r.compoundFile(plain)
	case starts("ARROW1\x00"), starts("\x89HDF"), starts("\x93NUMPY"):
		return r.whole().Errorf("this is an Arrow, HDF5 or NumPy file, which cannot be read; save the table as Parquet or CSV")
	case !isParquet && !starts("PK\x03\x04"):
		return r.startText(src, c, layouts)
	case packed:
		unpacked := &spool{name: src.Name, stream: plain}
		c, r.file = unpacked, append(r.file, unpacked)
	}
	src.Crew.Begin("reading "+src.Name, 0)
	data, err := c.whole()
	if err != nil {
		return err
	}
	if isParquet {
		return r.openParquet(data, layouts)
	}
	return r.openWorkbook(src, data, layouts)
}

// isControl reports whether no text would hold the character.
func isControl(c rune) bool { return c < '\t' || c > '\r' && c < ' ' }

func (r *Reader) startText(src Source, c content, layouts []Layout) error {
	text, recoded, err := src.text(c)
	if err != nil {
		return err
	}
	if recoded {
		r.encoding = src.Encoding
	}
	buffered := bufio.NewReader(text)
	head, err := buffered.Peek(1 << 10)
	if text = buffered; err != nil {
		text = io.MultiReader(bytes.NewReader(head), failing{err})
	}
	if jsonStart.Match(head) {
		return r.openJSON(src, c, text, layouts)
	}
	r.lines.r = text
	return r.findHeader(layouts)
}

// failing repeats the error that a look ahead ran into.
type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

// compoundFile explains Microsoft's older container, which also wraps encrypted workbooks.
func (r *Reader) compoundFile(file io.Reader) error {
	head, _ := io.ReadAll(io.LimitReader(file, MaxLine)) // the file is refused either way
	if bytes.Contains(head, []byte(strings.Join(strings.Split("EncryptedPackage", ""), "\x00"))) {
		return r.whole().Errorf("the workbook is encrypted; save it without a password, as .xlsx or CSV")
	}
	return r.whole().Errorf("this is an old workbook (.xls), which cannot be read; save it as .xlsx or CSV, without a password")
}
