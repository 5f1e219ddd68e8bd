package table

import (
	"archive/tar"
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"path"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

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
func unpack(r io.Reader) (plain *bufio.Reader, packed bool, err error) {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(14) // a failed read fails again for the caller
	switch {
	case Packing(head) == ".gz" && len(head) == 14 && head[3]&4 != 0 && string(head[12:]) == "BC":
		r, err = gzip.NewReader(&sealed{Reader: buffered, isEnd: endsBGZF})
	case Packing(head) == ".gz":
		r, err = gzip.NewReader(buffered)
	case Packing(head) == ".xz":
		r, err = xz.NewReader(bufio.NewReader(&sealed{Reader: buffered, isEnd: endsXZ}))
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")):
		r, err = unzstd(buffered)
	case bytes.HasPrefix(head, []byte("BZh")) && bytes.HasPrefix(head[min(4, len(head)):], []byte("1AY&SY")):
		r = bzip2.NewReader(buffered)
	default:
		return buffered, false, nil
	}
	if plain = bufio.NewReader(r); err != nil {
		return plain, true, err
	}
	if head, err = plain.Peek(262); err == nil && string(head[257:]) == "ustar" && head[99] == 0 {
		member := &onlyMember{archive: tar.NewReader(plain), rest: plain}
		return bufio.NewReader(member), true, member.next()
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return plain, true, err // a decoder need not fail a second time
	}
	return plain, true, nil
}

// onlyMember reads the one file of a tar archive. Storm packs its exports so, under the name X.drn.gz.
type onlyMember struct {
	archive *tar.Reader
	rest    io.Reader
}

var errSeveralFiles = errors.New("it is a tar archive of several files, and needs unpacking")

// next moves to the next file, past folders and the attributes that macOS adds.
func (m *onlyMember) next() error {
	for {
		header, err := m.archive.Next()
		if err != nil || header.Typeflag == tar.TypeReg && !strings.HasPrefix(path.Base(header.Name), "._") {
			return err
		}
	}
}

func (m *onlyMember) Read(p []byte) (int, error) {
	n, err := m.archive.Read(p)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	if err = m.next(); !errors.Is(err, io.EOF) {
		return n, cmp.Or(err, errSeveralFiles)
	}
	_, err = io.Copy(io.Discard, io.LimitReader(m.rest, MaxSize)) // the checksum is at the very end
	return n, cmp.Or(err, io.EOF)
}

// unzstd starts no goroutine, so the decoder need not be closed.
func unzstd(r io.Reader) (*zstd.Decoder, error) {
	return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxPages))
}

// A sealed reader fails if its stream ends without the format's closing bytes.
// The decoders would take a cut between two blocks for the end.
type sealed struct {
	io.Reader
	isEnd func(last []byte) bool
	// last holds the latest bytes, less the zeros after them, which may be padding.
	last  []byte
	zeros int
}

var errCutShort = errors.New("its end is missing")

func (s *sealed) Read(p []byte) (int, error) {
	const kept = 32
	n, err := s.Reader.Read(p)
	if filled := bytes.TrimRight(p[:n], "\x00"); len(filled) > 0 {
		s.last = append(append(s.last, make([]byte, min(s.zeros, kept))...), filled[max(0, len(filled)-kept):]...)
		s.last, s.zeros = s.last[max(0, len(s.last)-kept):], n-len(filled)
	} else {
		s.zeros += n
	}
	if errors.Is(err, io.EOF) && !s.isEnd(s.last) {
		err = errCutShort
	}
	return n, err
}

// endsXZ looks for a stream's footer: a checksum of six bytes, those, and YZ.
func endsXZ(last []byte) bool {
	footer := last[max(0, len(last)-12):]
	return len(footer) == 12 && string(footer[10:]) == "YZ" && binary.LittleEndian.Uint32(footer) == crc32.ChecksumIEEE(footer[4:10])
}

// endsBGZF looks for the empty block with which bgzip ends a file.
func endsBGZF(last []byte) bool { return bytes.HasSuffix(last, []byte("BC\x02\x00\x1b\x00\x03")) }
