package table

import (
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"rmdpx/internal/input"
)

// parquetRows puts rows together from a Parquet file's columns. It holds a page
// of each, where the library's row reader would unpack a list of any length.
type parquetRows struct {
	flattener
	place   input.Place
	fields  []*field
	leaves  []*leaf
	halves  []bool // by leaf, whether it holds 16-bit floats, which the library takes for bytes
	ranges  []rangeIndex
	groups  []parquet.RowGroup // those still to come
	left    int64              // rows in the group at hand
	members []value
	// What the row at hand has taken up.
	length, values int
	err            error
}

// A field is a node of the schema.
type field struct {
	name                   string
	optional, repeated     bool
	definition, repetition int
	fields                 []*field
	leaves                 []*leaf // all that lie below
}

// wraps reports whether the field is only a layer of how lists are stored.
func (f *field) wraps() bool { return len(f.fields) == 1 && (f.repeated || f.fields[0].repeated) }

// A leaf is a stored column, and the position in it.
type leaf struct {
	convert func(parquet.Value) value
	pages   parquet.Pages
	page    parquet.Page
	reader  parquet.ValueReader
	buffer  [32]parquet.Value
	ahead   []parquet.Value
}

// A rangeIndex is an index of evenly spaced numbers, which pandas stores as a note.
type rangeIndex struct {
	Kind, Name  string
	Start, Step int64
}

var unnamedIndex = regexp.MustCompile(`^__index_level_\d+__$`)

func (r *Reader) openParquet(data *io.SectionReader, layouts []Layout) error {
	if err := checkParquet(data, r.whole()); err != nil {
		return err
	}
	file, err := parquet.OpenFile(data, data.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return err
	}
	p := &parquetRows{place: r.whole(), groups: file.RowGroups()}
	r.file = append(r.file, p)
	for _, node := range file.Metadata().Schema {
		if _, half := node.LogicalType.Value.(*format.Float16Type); node.Type.Valid {
			p.halves = append(p.halves, half)
		}
	}
	for _, column := range file.Root().Columns() {
		if f := p.newField(column); len(f.leaves) > 0 && !unnamedIndex.MatchString(f.name) {
			p.fields = append(p.fields, f)
		}
	}
	if err := p.name("", p.fields); err != nil {
		return err
	}
	if err := p.addRanges(file); err != nil {
		return err
	}
	return r.adoptNames(p, slices.Clone(p.names), layouts)
}

func (p *parquetRows) newField(c *parquet.Column) *field {
	f := &field{name: c.Name(), optional: c.Optional(), repeated: c.Repeated(), definition: c.MaxDefinitionLevel(), repetition: c.MaxRepetitionLevel()}
	first := len(p.leaves)
	if c.Leaf() {
		p.leaves = append(p.leaves, &leaf{convert: converter(c.Type(), p.halves[len(p.leaves)])})
	}
	for _, child := range c.Columns() {
		if inner := p.newField(child); len(inner.leaves) > 0 {
			f.fields = append(f.fields, inner)
		}
	}
	f.leaves = p.leaves[first:]
	return f
}

func (p *parquetRows) name(prefix string, fields []*field) error {
	for _, f := range fields {
		_, err := p.column(prefix+f.name, p.place)
		if err == nil && !f.repeated && !f.wraps() {
			err = p.name(prefix+f.name+".", f.fields)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *parquetRows) addRanges(file *parquet.File) error {
	var note struct {
		Indexes []json.RawMessage `json:"index_columns"`
	}
	text, _ := file.Lookup("pandas")
	_ = json.Unmarshal([]byte(text), &note) // other programs write none
	for _, raw := range note.Indexes {
		var index struct {
			rangeIndex
			Stop int64
		}
		if json.Unmarshal(raw, &index) != nil || index.Kind != "range" || index.Name == "" || slices.Contains(p.names, index.Name) {
			continue
		}
		// The note outlives a filter that another program applied, and is then wrong.
		if over := index.Start + index.Step*file.NumRows() - index.Stop; index.Step == 0 || over/index.Step != 0 {
			continue
		}
		if _, err := p.column(index.Name, p.place); err != nil {
			return err
		}
		p.ranges = append(p.ranges, index.rangeIndex)
	}
	return nil
}

func (p *parquetRows) next() ([][]byte, int, error) {
	for p.left == 0 {
		if err := p.nextGroup(); err != nil {
			return nil, 0, err
		}
	}
	p.members, p.length, p.values = p.members[:0], 0, 0
	for _, index := range p.ranges {
		p.members = append(p.members, value{kind: literal, name: index.Name, text: strconv.FormatInt(index.Start+index.Step*int64(p.place.Line), 10)})
	}
	p.left--
	p.place.Line++
	if p.members = p.readFields(p.fields, p.members); p.err != nil {
		return nil, 0, p.err
	}
	cells, err := p.row(p.members, p.place)
	return cells, p.place.Line, err
}

func (p *parquetRows) nextGroup() error {
	for _, f := range p.fields {
		if slices.ContainsFunc(f.leaves, func(l *leaf) bool { return l.pages != nil && p.more(l) }) {
			return errors.New("a column has more values than there are rows")
		}
	}
	if err := errors.Join(p.err, p.Close()); err != nil {
		return err
	}
	if len(p.groups) == 0 {
		return io.EOF
	}
	if p.left = p.groups[0].NumRows(); p.left > 0 {
		for i, chunk := range p.groups[0].ColumnChunks() {
			p.leaves[i].pages = chunk.Pages()
		}
	}
	p.groups = p.groups[1:]
	return nil
}

// Close gives the pages back.
func (p *parquetRows) Close() (err error) {
	for _, l := range p.leaves {
		if l.pages != nil {
			parquet.Release(l.page)
			err = errors.Join(err, l.pages.Close())
			*l = leaf{convert: l.convert}
		}
	}
	return err
}

// more reports whether the leaf has another value, which is then l.ahead[0].
func (p *parquetRows) more(l *leaf) bool {
	for len(l.ahead) == 0 && p.err == nil {
		if l.reader == nil {
			parquet.Release(l.page)
			if l.page, p.err = l.pages.ReadPage(); p.err != nil {
				if l.page = nil; errors.Is(p.err, io.EOF) {
					p.err = nil
				}
				return false
			}
			l.reader = l.page.Values()
		}
		n, err := l.reader.ReadValues(l.buffer[:])
		if l.ahead = l.buffer[:n]; err != nil || n == 0 {
			if l.reader = nil; !errors.Is(err, io.EOF) {
				p.err = err
			}
		}
	}
	return p.err == nil
}

// peek is for a value that has to be there.
func (p *parquetRows) peek(l *leaf) parquet.Value {
	if p.more(l) {
		return l.ahead[0]
	}
	if p.err == nil {
		p.err = errors.New("a column has fewer values than there are rows")
	}
	return parquet.Value{}
}

func (p *parquetRows) take(l *leaf) parquet.Value {
	v := p.peek(l)
	if p.err != nil {
		return v
	}
	if l.ahead, p.values = l.ahead[1:], p.values+1; p.values > maxValues || p.length > MaxLine {
		p.err = rowTooLarge(p.place)
	}
	return v
}

func (p *parquetRows) readFields(fields []*field, members []value) []value {
	for _, f := range fields {
		v := p.read(f)
		v.name = f.name
		members = append(members, v)
	}
	return members
}

// read follows the definition levels, which say how much of a path is not null,
// and the repetition levels, which say which list a value continues.
func (p *parquetRows) read(f *field) (v value) {
	first := f.leaves[0]
	if f.repeated {
		v.kind = list
	}
	if (f.optional || f.repeated) && p.peek(first).DefinitionLevel() < f.definition {
		for _, l := range f.leaves {
			p.take(l)
		}
		return v
	}
	if !f.repeated {
		return p.readOne(f)
	}
	for more := true; more; more = p.more(first) && first.ahead[0].RepetitionLevel() == f.repetition {
		v.items = append(v.items, p.readOne(f))
	}
	return v
}

func (p *parquetRows) readOne(f *field) (v value) {
	switch {
	case f.wraps():
		return p.read(f.fields[0])
	case f.fields != nil:
		return value{kind: object, items: p.readFields(f.fields, nil)}
	}
	if stored := p.take(f.leaves[0]); !stored.IsNull() {
		v = f.leaves[0].convert(stored)
	}
	p.length += len(v.text)
	return v
}
