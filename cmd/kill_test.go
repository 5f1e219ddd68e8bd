//go:build unix

package cmd

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"rmdpx/internal/testkit"
)

func longRun(out string) []string {
	return []string{"run", "riverswim", "--set", "repetitions=250", "--workers", "1", "--out", out}
}

func sameRun(t *testing.T, got, want string) {
	t.Helper()
	if out, err := exec.CommandContext(t.Context(), "diff", "-r", got, want).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%.2000s", err, out)
	}
}

func TestInterruptedRunsEndWithTheBytesOfAPlainRun(t *testing.T) {
	t.Parallel()
	plain := t.TempDir()
	testkit.OK(t, exec.CommandContext(t.Context(), "rmdpx", longRun(plain)...).Run())

	t.Run("signals", func(t *testing.T) {
		out, source := t.TempDir(), rand.New(rand.NewPCG(1, 1))
		signals := []syscall.Signal{syscall.SIGKILL, syscall.SIGINT, syscall.SIGKILL, syscall.SIGTERM}
		// The pauses grow, so that the run ends on any machine.
		for kills := 0; ; kills++ {
			var notes bytes.Buffer
			run := exec.CommandContext(t.Context(), "rmdpx", longRun(out)...)
			run.Stderr = &notes
			testkit.OK(t, run.Start())
			timer := time.AfterFunc(time.Duration(source.IntN(60+10*kills))*time.Millisecond, func() { _ = run.Process.Signal(signals[kills%4]) })
			err := run.Wait()
			if timer.Stop(); err == nil {
				if t.Logf("killed %d times", kills); !strings.Contains(notes.String(), "reused") {
					t.Fatalf("the last run reused nothing: %s", &notes)
				}
				break
			}
			if code := run.ProcessState.ExitCode(); code != -1 && code != exitInterrupted {
				t.Fatalf("exit status %d: %s", code, &notes)
			}
		}
		sameRun(t, out, plain)
	})

	// A limit on the size of files stands in for a full disk.
	t.Run("full disk", func(t *testing.T) {
		out := t.TempDir()
		limited := exec.CommandContext(t.Context(), "sh", append([]string{"-c", `ulimit -f 100; exec rmdpx "$@"`, "sh"}, longRun(out)...)...)
		text, _ := limited.CombinedOutput()
		if limited.ProcessState.ExitCode() != exitFailure || !strings.Contains(string(text), "cannot write "+out) {
			t.Fatalf("%v: %s", limited.ProcessState, text)
		}
		if _, err := os.Stat(filepath.Join(out, "riverswim", "summary.csv")); err == nil {
			t.Fatal("an unfinished run has results")
		}
		text, err := exec.CommandContext(t.Context(), "rmdpx", longRun(out)...).CombinedOutput()
		if testkit.OK(t, err); !strings.Contains(string(text), "reused") {
			t.Fatalf("nothing was reused: %s", text)
		}
		sameRun(t, out, plain)
	})
}
