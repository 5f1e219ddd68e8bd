package dataset

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rmdpx/internal/table"
	"rmdpx/internal/testkit"
	"rmdpx/internal/work"
)

// Damaged or not, a large file must give what the general reader makes of it.
func TestAPlainModelIsReadLikeAnyOther(t *testing.T) {
	clean, path := testkit.CSV(testkit.Random(60, 3, 40, 1)), filepath.Join(t.TempDir(), "model.csv")
	src := table.File(path, nil)
	src.Crew = work.NewCrew(3)
	testkit.OK(t, os.WriteFile(path, clean, 0o600))
	r, err := table.Open(src, table.Layout{colState})
	testkit.OK(t, err)
	if m, _ := readPlainModel(r, src); m == nil {
		t.Fatal("the clean file did not take the fast way")
	}
	_ = r.Close()
	rapid.Check(t, func(t *rapid.T) {
		text := bytes.Clone(clean)
		if rapid.Bool().Draw(t, "crlf") {
			text = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
		}
		at := rapid.IntRange(60, len(text)-1).Draw(t, "at")
		put := rapid.SampledFrom([]string{"", "0", "7", "\n", ",", " ", "e1", "-", "\"", "\r", "#", "_", "x", "."}).Draw(t, "put")
		text = append(append(text[:at:at], put...), text[at+rapid.IntRange(0, 1).Draw(t, "cut"):]...)
		testkit.OK(t, os.WriteFile(path, text, 0o600))
		m, p, err := ReadModel(src)
		wantModel, want, wantErr := readModel(src, func([]row) {})
		if fmt.Sprint(err) != fmt.Sprint(wantErr) || !reflect.DeepEqual(m, wantModel) || !reflect.DeepEqual(p, want) {
			t.Fatalf("the readers differ: %v and %v", err, wantErr)
		}
	})
}

func TestLateEpisodeLabelsAreCheckedLikeEarlyOnes(t *testing.T) {
	var rows strings.Builder
	rows.WriteString("episode,state,action,reward,done\n")
	for episode := range 5000 {
		fmt.Fprintf(&rows, "%d,a,go,1,0\n%d.0,b,go,1,1\n", episode, episode)
	}
	log, err := Reading{}.Read(table.Bytes("log", []byte(rows.String())))
	if testkit.OK(t, err); log.Episodes != 5000 || log.Samples != 10_000 {
		t.Errorf("got %d episodes of %g steps", log.Episodes, log.Samples)
	}
	for label, want := range map[string]string{"NA": "missing value", "": "is empty"} {
		if _, err := (Reading{}).Read(table.Bytes("log", []byte(rows.String()+label+",a,go,1,1\n"))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the label %q gives %v", label, err)
		}
	}
}
