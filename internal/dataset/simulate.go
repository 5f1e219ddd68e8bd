package dataset

import (
	"bufio"
	"context"
	"io"
	"sort"
	"strconv"

	"rmdpx/internal/mdp"
	"rmdpx/internal/random"
	"rmdpx/internal/table"
)

// A Simulator writes logs from a known model.
type Simulator struct {
	Model  *mdp.Model
	Kernel mdp.Kernel
	Policy mdp.Policy
	Stream random.Stream
}

// Samples writes n transitions from every pair that the policy may take.
func (s Simulator) Samples(ctx context.Context, w io.Writer, n int) error {
	m, log := s.Model, s.newLog(ctx, w, "")
	for state := range m.States {
		for pair, end := m.Pairs(state); pair < end; pair++ {
			for i := 0; i < n && s.Policy[pair] > 0 && log.err == nil; i++ {
				log.step("", state, pair)
			}
		}
	}
	return log.flush()
}

// Episodes writes n episodes. Each runs until nothing more can happen, or for
// horizon steps.
func (s Simulator) Episodes(ctx context.Context, w io.Writer, n, horizon int) error {
	m, log := s.Model, s.newLog(ctx, w, "episode,")
	cumulative, sum := make([]float64, len(m.Initial)), 0.0
	for state, p := range m.Initial {
		sum += p
		cumulative[state] = sum
	}
	for episode := 1; episode <= n && log.err == nil; episode++ {
		u := log.source.Float64() * sum
		state := sort.Search(len(cumulative)-1, func(i int) bool { return cumulative[i] > u })
		prefix := strconv.Itoa(episode) + ","
		for step := 0; step < horizon && !m.Terminal(state) && log.err == nil; step++ {
			lo, hi := m.Pairs(state)
			if state = log.step(prefix, state, lo+log.source.Index(s.Policy[lo:hi])); log.ends[state] {
				break
			}
		}
	}
	return log.flush()
}

type logWriter struct {
	Simulator
	cancelled       func() error
	out             *bufio.Writer
	source          random.Source
	states, actions []string // as cells
	ends            []bool
	err             error
}

func (s Simulator) newLog(ctx context.Context, w io.Writer, prefix string) *logWriter {
	log := &logWriter{Simulator: s, cancelled: ctx.Err, out: bufio.NewWriterSize(w, 1<<16), source: s.Stream.Source()}
	for state, label := range s.Model.States {
		log.states, log.ends = append(log.states, table.Escape(label)), append(log.ends, s.Model.Ends(state))
	}
	for _, label := range s.Model.Actions {
		log.actions = append(log.actions, table.Escape(label))
	}
	_, log.err = log.out.WriteString(prefix + "state,action,next_state,reward,done\n")
	return log
}

// step draws and writes one transition, and returns its successor.
func (l *logWriter) step(prefix string, state, pair int) int {
	m := l.Model
	t, _ := m.Transitions(pair)
	t += l.source.Index(m.Row(l.Kernel, pair))
	next, done := int(m.Next[t]), ",0\n"
	if l.ends[next] {
		done = ",1\n"
	}
	line := append(l.out.AvailableBuffer(), prefix...)
	for _, cell := range [...]string{l.states[state], l.actions[m.Action[pair]], l.states[next]} {
		line = append(append(line, cell...), ',')
	}
	line = append(strconv.AppendFloat(line, m.Reward[t], 'g', -1, 64), done...)
	if _, l.err = l.out.Write(line); l.err == nil {
		l.err = l.cancelled()
	}
	return next
}

func (l *logWriter) flush() error {
	if l.err != nil {
		return l.err
	}
	return l.out.Flush()
}
