package advice

import (
	"bytes"
	"fmt"
	"testing"

	"rmdpx/internal/dataset"
	"rmdpx/internal/table"
	"rmdpx/internal/testkit"
)

// BenchmarkLearn times all of rmdpx learn, on logs from a 500-state model.
func BenchmarkLearn(b *testing.B) {
	m, kernel := testkit.Random(500, 4, 20, 1)
	for _, rows := range []int{200_000, 2_000_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			var text bytes.Buffer
			if err := (dataset.Simulator{Model: m, Kernel: kernel, Policy: m.UniformPolicy()}).Episodes(b.Context(), &text, rows/100, 100); err != nil {
				b.Fatal(err)
			}
			log := table.Bytes("log", text.Bytes())
			for b.Loop() {
				if _, err := Advise(Request{Log: &log, Discount: 0.99, Delta: 0.05, Memory: 1e9}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
