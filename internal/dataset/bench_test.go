package dataset

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"rmdpx/internal/table"
	"rmdpx/internal/testkit"
)

func BenchmarkReadModel(b *testing.B) {
	for _, c := range testkit.Benchmarks() {
		b.Run(c.Name, func(b *testing.B) {
			path, text := filepath.Join(b.TempDir(), "model.csv"), testkit.CSV(c.Make())
			if err := os.WriteFile(path, text, 0o600); err != nil {
				b.Fatal(err)
			}
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, _, err := ReadModel(table.File(path, nil)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkReadLog(b *testing.B) {
	m, kernel := testkit.Random(500, 4, 20, 1)
	for _, rows := range []int{200_000, 2_000_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			var log bytes.Buffer
			if err := (Simulator{Model: m, Kernel: kernel, Policy: m.UniformPolicy()}).Episodes(b.Context(), &log, rows/100, 100); err != nil {
				b.Fatal(err)
			}
			b.SetBytes(int64(log.Len()))
			for b.Loop() {
				if _, err := (Reading{}).Read(table.Bytes("log", log.Bytes())); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
