package figure

import (
	_ "embed" // the page's template
	"encoding/base64"
	"html/template"
	"io"
	"path/filepath"
	"slices"

	"rmdpx/internal/input"
	"rmdpx/internal/result"
	"rmdpx/internal/shell"
)

// ReportFile is the name of the report page.
const ReportFile = "index.html"

//go:embed report.html
var reportText string

type reportRun struct {
	result.Run
	Images        []reportImage
	Unsafe        []flagged
	Spec, Command string
}

// A flagged method has its violation interval above δ at some of its sizes.
type flagged struct {
	Method       string
	Above, Sizes int
}

func unsafeMethods(run result.Run) (methods []flagged) {
	for _, cell := range run.Cells {
		i := slices.IndexFunc(methods, func(m flagged) bool { return m.Method == cell.Method })
		if i < 0 {
			i, methods = len(methods), append(methods, flagged{Method: cell.Method})
		}
		if methods[i].Sizes++; run.Delta > 0 && cell.Unsafe(run.Delta) {
			methods[i].Above++
		}
	}
	return slices.DeleteFunc(methods, func(m flagged) bool { return m.Above == 0 })
}

type reportImage struct {
	Name string
	Data template.URL
}

// WriteReport writes the page, which needs no other file, for the runs in dir.
func WriteReport(w io.Writer, dir string, runs []result.Run) error {
	page, err := template.New(ReportFile).Funcs(template.FuncMap{"number": result.Readable}).Parse(reportText)
	if err != nil {
		return err
	}
	sections := make([]reportRun, len(runs))
	for i, run := range runs {
		section := reportRun{Run: run, Spec: input.UTF8(run.Spec), Unsafe: unsafeMethods(run)}
		for _, figure := range OfRun(run) {
			svg, err := figure.Render(SVG)
			if err != nil {
				return err
			}
			// In an img element, an SVG can run nothing and load nothing.
			data := template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
			section.Images = append(section.Images, reportImage{figure.Name, data})
		}
		// By size, the methods to compare stand together.
		section.Cells = slices.SortedStableFunc(slices.Values(run.Cells), func(a, b result.Cell) int { return a.Samples - b.Samples })
		spec, err := filepath.Rel(dir, filepath.Join(run.Dir, result.SpecFile))
		if err != nil {
			return err
		}
		section.Command = shell.Join("rmdpx", "run", "./"+filepath.ToSlash(spec), "--out", "reproduced")
		sections[i] = section
	}
	return page.Execute(w, sections)
}
