package cmd

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"rmdpx/internal/testkit"
)

// BenchmarkSolveCommand times all of rmdpx solve but the start of the process.
func BenchmarkSolveCommand(b *testing.B) {
	for _, c := range testkit.Benchmarks() {
		b.Run(c.Name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "model.csv")
			testkit.OK(b, os.WriteFile(path, testkit.CSV(c.Make()), 0o600))
			for b.Loop() {
				if status := execute(b.Context(), []string{"solve", path, "--discount", "0.95", "--radius", "0.2"}, nil, io.Discard, os.Stderr); status != exitOK {
					b.Fatalf("exit status %d", status)
				}
			}
		})
	}
}
