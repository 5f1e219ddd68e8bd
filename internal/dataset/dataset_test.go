package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rmdpx/internal/evidence"
	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
	"rmdpx/internal/testkit"
)

const (
	modelHead = "state,action,next_state,probability,reward\n"
	logHead   = "state,action,next_state,reward"
)

func text(content string) table.Source { return table.Bytes("t", []byte(content)) }

func equal[T any](t testkit.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func wantError(t *testing.T, err error, message string) {
	t.Helper()
	if bad := new(input.Error); !errors.As(err, &bad) || !strings.Contains(err.Error(), message) {
		t.Errorf("got %v, want %q", err, message)
	}
}

func TestModelRowsAddUp(t *testing.T) {
	m, p, err := ReadModel(text(modelHead + "a,go,b,0.125,8\na,go,c,0,-3\na,go,a,0.5,1\na,go,b,0.375,0\n"))
	testkit.OK(t, err)
	equal(t, "kernel", p, mdp.Kernel{0.5, 0.5, 0})
	equal(t, "rewards", m.Reward, []float64{1, 2, -3})
	equal(t, "start", m.Initial, []float64{1, 0, 0})
}

func TestModelIgnoresRowOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := strings.SplitAfter(string(testkit.CSV(testkit.Any(t, 25))), "\n")
		m, p, err := ReadModel(text(strings.Join(rows, "")))
		testkit.OK(t, err)
		shuffled, q, err := ReadModel(text(rows[0] + strings.Join(rapid.Permutation(rows[1:]).Draw(t, "rows"), "")))
		testkit.OK(t, err)
		equal(t, "model", shuffled, m)
		equal(t, "kernel", q, p)
	})
}

// inferred is a log's evidence with the remarks on it.
type inferred struct {
	*evidence.Evidence
	Remarks
}

func infer(t testkit.TB, log string, terminal ...string) inferred {
	t.Helper()
	l, err := (Reading{}).Read(text(log))
	testkit.OK(t, err)
	e, remarks, err := l.Infer(Assumptions{Terminal: terminal})
	testkit.OK(t, err)
	return inferred{e, remarks}
}

func TestInferredModel(t *testing.T) {
	e := infer(t, logHead+"\na,go,b,2\na,go,b,4\na,go,c,5\nc,go,c,9\n", "c")
	equal(t, "states", e.Model.Named(), []string{"a", "b", "c"})
	// a goes to b with either reward, to c, or somewhere unseen; b is stuck; c ends.
	equal(t, "successors", e.Model.Next, []int32{1, 1, 2, int32(e.Trap), 1})
	equal(t, "rewards", e.Model.Reward, []float64{2, 4, 5, 0, 0})
	equal(t, "counts", e.Counts, mdp.Counts{1, 1, 1, 0, 0})
	equal(t, "never left", e.NeverLeft, []string{"b"})
	equal(t, "ignored", e.Ignored, 1)
	equal(t, "the lowest reward where nothing may end", infer(t, logHead+"\na,go,a,2\na,go,a,4\n").Rewards.Low, 2)
	equal(t, "the lowest reward where b may be an end", infer(t, logHead+"\na,go,b,2\na,go,b,4\n").Rewards.Low, 0)
}

func TestLogIgnoresOrderAndCounting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var counted string
		var rows []string
		for range rapid.IntRange(1, 30).Draw(t, "rows") {
			row := rapid.StringMatching(`[ab],[xy],[abc],-?[0-9]{1,3}\.[0-9]{1,2}`).Draw(t, "row")
			count := rapid.IntRange(1, 7).Draw(t, "count")
			counted, rows = counted+fmt.Sprintf("%s,%d\n", row, count), append(rows, slices.Repeat([]string{row}, count)...)
		}
		equal(t, "evidence", infer(t, logHead+"\n"+strings.Join(rapid.Permutation(rows).Draw(t, "order"), "\n")), infer(t, logHead+",count\n"+counted+"z,z,z,-5000,0\n"))
	})
}

func TestEpisodesSupplyTheSuccessor(t *testing.T) {
	const interleaved = "episode,state,action,reward,done\n1,a,go,1,0\n2,b,go,2,0\n1,b,go,2,0\n2,a,stop,3,TRUE\n1,c,,,1\n3,a,go,1,0\n"
	equal(t, "evidence", infer(t, interleaved), infer(t, logHead+",done\na,go,b,1,0\nb,go,c,2,1\nb,go,a,2,0\na,stop,,3,1\n"))
	l, err := (Reading{}).Read(text(interleaved))
	testkit.OK(t, err)
	equal(t, "starts", l.starts, []float64{2, 1, 0})
	equal(t, "unfinished", l.Unfinished, 1)
}

func TestLogFaults(t *testing.T) {
	m, _, err := ReadModel(text(modelHead + "a,go,b,1,0\nb,go,a,1,0\n"))
	testkit.OK(t, err)
	for log, message := range map[string]string{
		"state,action,reward\na,go,1\n":                       "has no next_state column",
		logHead + ",count\na,go,b,1,2.5\n":                    "t:2: count is 2.5",
		logHead + ",count\na,go,b,1,0\n":                      "holds no transition",
		logHead + ",count\na,go,b,1,2e12\n":                   "limit of 1e+12",
		logHead + ",done\na,go,b,1,maybe\n":                   `t:2: done is "maybe"`,
		logHead + "\na,go,b,1e200\n":                          "rescale the rewards",
		logHead + ",done\na,go,b,1,1\na,go,b,1,0\nb,go,a,1,0": `t:2: done marks the step from state "a", action "go" to state "b", which elsewhere carries on`,
		logHead + "\na,go,b,0\na,go,a,0\n":                    `t:3: the model rules out going from state "a", action "go" to state "a"`,
		logHead + "\na,go,b,0\nb,run,a,0\n":                   `t:3: the model has no state "b", action "run"`,
		logHead + ",done\na,go,b,0,0\na,go,b,0,1 ":            "t:2: done marks state \"b\" as terminal, but the model goes on",
	} {
		l, err := (Reading{}).Read(text(log))
		if err == nil {
			_, _, err = l.Infer(Assumptions{})
		}
		if err == nil {
			_, _, err = l.Count(m)
		}
		wantError(t, err, message)
	}
}

func TestPolicies(t *testing.T) {
	m := infer(t, logHead+"\n=a,go,b,1\n=a,-stay,=a,1\nb,go,c,1\n").Model
	policy, unknown, err := ReadPolicy(text("state,action,p\n=a,go,0.75\n'=a,'-stay,0.25\nb,go,1\nb,fly,0\nc,any,1\nz,go,1\n"), m)
	testkit.OK(t, err)
	equal(t, "policy", policy, mdp.Policy{0.25, 0.75, 1, 1})
	equal(t, "unknown", unknown, []string{"z"})
	var written bytes.Buffer
	testkit.OK(t, WritePolicy(&written, m, mdp.Policy{1, 0, 1, 1}))
	equal(t, "written", written.String(), "state,action\n'=a,'-stay\nb,go\n")
	for file, message := range map[string]string{
		"state,action\n=a,go\n":                 `no action for state "b"`,
		"state,action\n=a,go\nb,-stay\n":        `t:3: the model has no state "b", action "-stay"`,
		"state,action\n=a,go\n=a,-stay\nb,go\n": "t:3: state \"=a\" has another action on line 2",
		"state,action,p\n=a,go,0.5\nb,go,1\n":   "t:2: the probabilities of the actions in state \"=a\" sum to 0.5",
	} {
		_, _, err := ReadPolicy(text(file), m)
		wantError(t, err, message)
	}
}

func TestSimulatedLogFollowsTheModel(t *testing.T) {
	m, p := testkit.Random(5, 2, 3, 1)
	var log bytes.Buffer
	testkit.OK(t, Simulator{Model: m, Kernel: p, Policy: m.UniformPolicy()}.Samples(t.Context(), &log, 20000))
	l, err := (Reading{}).Read(text(log.String()))
	testkit.OK(t, err)
	e, remarks, err := l.Count(m)
	testkit.OK(t, err)
	for i, count := range e.Counts {
		testkit.Near(t, "frequency", count/20000, p[i], 4*math.Sqrt(0.25/20000))
	}
	equal(t, "rewards that differ", remarks.Differing, nil)
}
