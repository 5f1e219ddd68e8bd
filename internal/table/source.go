// Package table reads and writes CSV tables as people really save them: in any
// common encoding, delimiter and number style, packed or not, with titles,
// comments and empty rows. Where a file could mean two things, it says so.
package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"io"
	"os"

	"github.com/ulikunitz/xz"

	"rmdpx/internal/input"
)

// The limits past which a table is refused.
const (
	MaxLine = 16 << 20 // bytes in a row
	MaxSize = 4 << 30  // bytes in all, unpacked
	maxIdle = 1 << 20  // empty or comment lines in a row
)

// A Source is a table waiting to be read.
type Source struct {
	Name string
	// Warn, if set, hears of what was read one way but may mean another.
	Warn func(text string)
	open func() (io.ReadCloser, error)
}

// File is the table at a path. "-" stands for stdin.
func File(path string, stdin io.Reader) Source {
	if path == "-" {
		return Source{Name: "standard input", open: func() (io.ReadCloser, error) { return io.NopCloser(stdin), nil }}
	}
	return Source{Name: path, open: func() (io.ReadCloser, error) {
		if info, err := os.Stat(path); err == nil && info.Size() > MaxSize {
			return nil, tooLarge(path)
		}
		return os.Open(path)
	}}
}

// Bytes is a table held in memory.
func Bytes(name string, content []byte) Source {
	return Source{Name: name, open: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }}
}

func tooLarge(name string) error {
	return input.Place{File: name}.Errorf("the table is over the limit of %d GiB, unpacked; drop unused columns, or add up equal rows in a count column", MaxSize>>30)
}

// Packing returns ".gz" or ".xz" for content that starts like such a file, else "".
func Packing(head []byte) string {
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		return ".gz"
	case bytes.HasPrefix(head, []byte("\xfd7zXZ\x00")):
		return ".xz"
	}
	return ""
}

// unpack goes by content, not by name, so that it also works on a pipe.
func unpack(name string, r io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(6) // a failed read fails again for the caller
	switch Packing(head) {
	case ".gz":
		return gzip.NewReader(buffered)
	case ".xz":
		return xz.NewReader(buffered)
	}
	for _, magic := range []string{"PK\x03\x04", "\xd0\xcf\x11\xe0", "PAR1", "\x28\xb5\x2f\xfd", "BZh9"} {
		if bytes.HasPrefix(head, []byte(magic)) {
			return nil, input.Place{File: name}.Errorf("this is a workbook or an archive, not text; save it as CSV, plain or packed as .gz or .xz")
		}
	}
	return buffered, nil
}
