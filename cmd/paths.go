package cmd

import (
	"os"
	"path/filepath"
	"slices"

	"rmdpx/internal/explicit"
	"rmdpx/internal/input"
	"rmdpx/internal/table"
)

// checkPaths refuses, before any work, what would lose or garble an input.
func checkPaths(flag, out string, inputs ...string) error {
	target, outErr := os.Stat(out)
	stdin := 0
	for _, path := range slices.Clone(inputs) {
		_, companions := explicit.Companions(table.File(path, nil))
		for _, file := range companions {
			inputs = append(inputs, file.Name)
		}
	}
	for _, path := range inputs {
		if path == "-" {
			stdin++
		} else if info, err := os.Stat(path); err == nil && outErr == nil && os.SameFile(info, target) && info.Mode().IsRegular() {
			return input.Errorf("%s would overwrite the input %s; choose another file", flag, path)
		}
	}
	if stdin > 1 {
		return input.Errorf("only one table can come from standard input; give the others as files")
	}
	if outErr == nil && target.IsDir() {
		return input.Errorf("%s %s is a folder; name a file", flag, out)
	}
	return nil
}

// samePath reports whether two paths name one file, which need not exist yet.
func samePath(a, b string) bool {
	one, errA := os.Stat(a)
	other, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(one, other) && one.Mode().IsRegular()
	}
	one, errA = os.Stat(filepath.Dir(a))
	other, errB = os.Stat(filepath.Dir(b))
	return filepath.Base(a) == filepath.Base(b) && (filepath.Clean(a) == filepath.Clean(b) || errA == nil && errB == nil && os.SameFile(one, other))
}
