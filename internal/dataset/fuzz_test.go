package dataset

import (
	"errors"
	"math"
	"strconv"
	"testing"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/robust"
	"rmdpx/internal/table"
	"rmdpx/internal/testkit"
)

// FuzzTables reads the bytes as every kind of table. Each reader must return
// an input error, or something that solves to finite values.
func FuzzTables(f *testing.F) {
	for _, seed := range []string{
		modelHead + "0,0,1,0.5,2\n0,0,0,0.5,-1\n1,a,1,1,0\n",
		"\ufefftitle\r\nS;A;To;P;R;prior\r\n\"x;y\";1,0;z;1;1.234,5;0,5\r\n",
		"\xff\xfes\x00,\x00a\x00\n\x001\x00,\x002\x00\n\x00",
		"episode\tstate\taction\treward\tdone\n1\tlow\tgo\t1\t0\n1\ttop\tgo\t2\ttrue\n",
		logHead + ",count\nlow,go,top,1,3\n#c\ntop,go,low,caf\xe9,1\n",
		"\"state\" \"action\" \"p\"\n\"1\" low go 1\n\"2\" top go 100%\n",
		"# save_warmup = 1\n" + stanHead + "# Adaptation terminated\n0,0.5,1,0.5,0,1\n",
		longHead + "low,go,low,1,1,0\nlow,go,top,2,1,0\n",
		"ep,t,s,x,a,cost,done,timeout\n1,2,low,0.5,go,1,1,0\n1,1,top,7,go,2,0,0\n2,1,NA,3,go,2,0,1\n2,2,low,NA,,5,0,0\n",
		"date,s,a,r,sp,dones\n01/02/2024,1,go,1,2,0\n13/01/2024,2,go,1,1,1\n2024-01-01 10:00,2,NA,1,,1\n",
		"x,y,action\n\"[-inf, 2)\",a+b,go\n",
		"\x1f\x8b\x08\x00",
	} {
		f.Add([]byte(seed))
	}
	header, rows := []string{"s", "a", "to", "p", "r"}, [][]string{{"low", "go", "top", "1", "0.5"}, {"top", "go", "low", "1", "2"}}
	f.Add(testkit.Parquet(f, header, rows))
	f.Add(testkit.JSONLines(f, header, rows))
	f.Add(testkit.Workbook(f, header, rows))
	f.Add([]byte(`[{"s":[1,2.0],"a":"\u00e9","r":1,"to":{"x":NaN},"info":{"done":true}}]`))
	f.Fuzz(func(t *testing.T, content []byte) {
		accepted := func(err error) bool {
			if bad := new(input.Error); err != nil && !errors.As(err, &bad) {
				t.Fatalf("not an input error: %v", err)
			}
			return err == nil
		}
		solve := func(m *mdp.Model, p mdp.Kernel) {
			m.Discount = 0.9
			testkit.Near(t, "return", m.Return(robust.Solve(m, robust.NewEqualBalls(m, p, 0.1), robust.Options{}).Values), 0, 11*mdp.MaxReward)
		}
		src := table.Bytes("t", content)
		if m, p, err := ReadModel(src); accepted(err) {
			solve(m, p)
		}
		if m, _, err := ReadSupport(src); accepted(err) {
			solve(m, m.Frequencies(make(mdp.Counts, len(m.Next))))
		}
		for _, m := range []*mdp.Model{nil, declared(t)} {
			if d, err := ReadDraws([]table.Source{src}, m); accepted(err) {
				solve(d.Model, d.Posterior.Mean(d.Model))
			}
		}
		for _, reading := range []Reading{
			{RewardsKnown: true},
			{Discount: 0.9, Done: DoneCuts, KeepNA: true},
			{Columns: map[Role]string{State: "s+x", Time: "t"}, Bins: []Bin{{Column: "x", Count: 3}}},
		} {
			if t, err := reading.ReadPolicy(src); accepted(err) {
				reading = reading.Like(t)
			}
			l, err := reading.Read(src)
			if !accepted(err) {
				continue
			}
			if e, _, err := l.Infer(Assumptions{}); accepted(err) {
				_, err = l.Starts(e.Model)
				accepted(err)
				solve(e.Model, e.Model.Frequencies(e.Counts))
			}
			_, _, err = l.Count(declared(t))
			accepted(err)
		}
		_, _, err := ReadPolicy(src, declared(t))
		accepted(err)
		accepted(ReadInitial(src, declared(t)))
	})
}

// FuzzReading tries the text of --column and --bin on a log, and a cell as a date.
func FuzzReading(f *testing.F) {
	f.Add("state=s+x", "x=2", "01/02/2024 10:00")
	f.Add("time=when", "x=-1,0.5,", "2024-03-01T10:00:00+01:00")
	f.Fuzz(func(t *testing.T, column, bin, date string) {
		for _, x := range new(calendar).read([]byte(date), [2]bool{}) {
			if math.IsInf(x, 0) {
				t.Fatalf("%q is an infinite moment", date)
			}
		}
		var reading Reading
		errs := []error{reading.SetColumn(column), reading.SetBin(bin)}
		_, err := reading.Read(table.Bytes("t", []byte("episode,when,s,x,a,r\n1,2024-01-01,low,0.5,go,1\n1,"+strconv.Quote(date)+",top,7,go,2\n")))
		for _, err := range append(errs, err) {
			if bad := new(input.Error); err != nil && !errors.As(err, &bad) {
				t.Fatalf("not an input error: %v", err)
			}
		}
	})
}
