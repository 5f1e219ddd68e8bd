package table

import (
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"rmdpx/internal/input"
)

// A workbook is an open .xlsx file.
type workbook struct {
	*excelize.File
	parts *workbookParts
	epoch time.Time
	dated bool // whether any style shows a date
}

func (r *Reader) openWorkbook(src Source, data *io.SectionReader, layouts []Layout) error {
	parts, err := checkWorkbook(data, r.whole())
	if err != nil {
		return err
	}
	file, err := excelize.OpenReader(io.NewSectionReader(data, 0, data.Size()), excelize.Options{UnzipSizeLimit: maxWorkbook})
	if file != nil {
		r.file = append(r.file, file)
	}
	if err != nil {
		return err
	}
	book := &workbook{File: file, parts: parts, epoch: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	if props, err := file.GetWorkbookProps(); err != nil {
		return err
	} else if props.Date1904 != nil && *props.Date1904 {
		book.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	book.markDates()
	name, err := r.chooseSheet(book, src.Sheet, layouts)
	if err != nil {
		return err
	}
	if _, err := r.openSheet(book, name, layouts); err != nil {
		return err
	}
	if cell := parts.sheet(name).uncomputed; cell != "" {
		return r.whole().Errorf("the formula in cell %s of the sheet %.60q has no saved value; open the workbook in a spreadsheet and save it again", cell, name)
	}
	return nil
}

// chooseSheet returns the sheet that was asked for, or else the only one that fits.
func (r *Reader) chooseSheet(book *workbook, wanted string, layouts []Layout) (string, error) {
	names := book.GetSheetList()
	if wanted != "" {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), wanted) }); i >= 0 {
			return names[i], nil
		}
		return "", r.whole().Errorf("the workbook has no sheet %.60q; give --sheet one of %s", wanted, input.List(names))
	}
	if len(names) == 1 {
		return names[0], nil
	}
	var filled, fitting []string
	for _, name := range names {
		trial := &Reader{lines: lines{place: r.whole()}}
		holds, _ := trial.openSheet(book, name, layouts) // the chosen sheet fails again for the caller
		if holds {
			filled = append(filled, name)
		}
		if trial.Names != nil && (trial.err != nil || trial.Next() || trial.err != nil) {
			fitting = append(fitting, name)
		}
		_ = trial.file.Close() // it was only read
	}
	switch {
	case len(filled) == 0:
		return "", r.empty(layouts)
	case len(fitting) > 1:
		return "", r.whole().Errorf("the sheets %s could each be the table; choose one with --sheet", input.List(fitting))
	}
	name := append(fitting, filled...)[0]
	if len(filled) > 1 {
		r.warnOnce("of the sheets %s, only %.60q was read. Choose another with --sheet.", input.List(filled), name)
	}
	return name, nil
}

func (r *Reader) openSheet(book *workbook, name string, layouts []Layout) (filled bool, err error) {
	s := &sheet{epoch: book.epoch}
	if s.raw, err = book.Rows(name); err != nil {
		return true, err
	}
	r.file = append(r.file, s.raw)
	if book.dated || book.parts.sheet(name).booleans {
		if s.shown, err = book.Rows(name); err != nil {
			return true, err
		}
		r.file = append(r.file, s.shown)
	}
	r.records = s
	return r.findHeaderRow(layouts)
}

var (
	formatText = regexp.MustCompile(`(?i)"[^"]*"|[\\_*].|\[[^]]*\]|general`)
	elapsed    = regexp.MustCompile(`(?i)\[(h+|m+|s+)\]`)
)

// markDates leaves two number formats, a date with its time and the general
// one, so that what a cell shows tells whether it is a date.
func (w *workbook) markDates() {
	if w.Styles == nil || w.Styles.CellXfs == nil {
		return
	}
	isDate := map[int]bool{}
	for _, span := range [][2]int{{14, 22}, {27, 36}, {45, 45}, {47, 47}, {50, 58}, {71, 78}, {80, 81}} { // the built-in formats
		for id := span[0]; id <= span[1]; id++ {
			isDate[id] = true
		}
	}
	if w.Styles.NumFmts != nil {
		for _, f := range w.Styles.NumFmts.NumFmt {
			isDate[f.NumFmtID] = !elapsed.MatchString(f.FormatCode) && strings.ContainsAny(formatText.ReplaceAllString(f.FormatCode, ""), "ymdhsYMDHS")
		}
	}
	w.Styles.NumFmts = nil
	for i, style := range w.Styles.CellXfs.Xf {
		id := 0
		if style.NumFmtID != nil && isDate[*style.NumFmtID] {
			id, w.dated = 22, true
		}
		w.Styles.CellXfs.Xf[i].NumFmtID = &id
	}
}

// A sheet streams a worksheet's rows. The library gives either a cell's exact
// value or what it shows, and only the second reveals dates and truth values.
type sheet struct {
	raw, shown *excelize.Rows // shown is nil where neither occurs
	epoch      time.Time
	line       int
	cells      [][]byte
}

func (s *sheet) next() ([][]byte, int, error) {
	if !s.raw.Next() {
		if err := s.raw.Error(); err != nil {
			return nil, 0, err
		}
		return nil, 0, io.EOF
	}
	raw, err := s.raw.Columns(excelize.Options{RawCellValue: true})
	var shown []string
	if err == nil && s.shown != nil && s.shown.Next() {
		shown, err = s.shown.Columns()
	}
	s.line, s.cells = s.line+1, s.cells[:0]
	size := 0
	for i, text := range raw {
		if i < len(shown) && shown[i] != text {
			text = s.typed(text, shown[i])
		}
		if s.cells, size = append(s.cells, []byte(shortest(text))), size+len(text); size > MaxLine {
			break // and the reader refuses the row
		}
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return s.cells, s.line, err
}

func (s *sheet) typed(raw, shown string) string {
	if shown == "TRUE" || shown == "FALSE" {
		return strings.ToLower(shown)
	}
	days, err := strconv.ParseFloat(raw, 64)
	if err != nil || !strings.Contains(shown, ":") {
		return raw
	}
	t := time.UnixMilli(s.epoch.UnixMilli() + int64(math.Round(days*secondsPerDay*1000))).UTC()
	if days < 1 {
		return t.Format(clockLayout)
	}
	return dateText(t)
}

// Excel stores 17 digits, as in 1.1000000000000001 and 7.0000000000000007E-2.
var padded = regexp.MustCompile(`^-?(\d+\.\d+(E[-+]\d+)?|\dE-\d+)$`)

func shortest(text string) string {
	if (len(text) > 16 || strings.Contains(text, "E-")) && padded.MatchString(text) {
		// Longer text is no stored number, and two such labels must stay apart.
		digits, _, _ := strings.Cut(strings.TrimLeft(text, "-0."), "E")
		if x, err := strconv.ParseFloat(text, 64); err == nil && len(digits) <= 18 {
			return floatValue(x, 64).text
		}
	}
	return text
}
