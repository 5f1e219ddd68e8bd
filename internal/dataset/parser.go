package dataset

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"rmdpx/internal/input"
	"rmdpx/internal/table"
)

// A parser turns a log's rows into steps.
type parser struct {
	shape
	state, action, next, episode labeler
	serials                      *table.Serials // of episodes that one column names
	reward                       rewardColumn
	count, done, cut             int
	// guessesNA says that an action such as NA may mean that there is none.
	guessesNA bool
	// number is the label of the last row's episode, whose id plus 1 is numberOf.
	number   float64
	numberOf int32
}

func (lr *logReader) newParser(r *table.Reader) *parser {
	found := lr.found
	p := &parser{
		state:   labeler{columns: found[State], labels: &lr.states, keepNA: lr.KeepNA, edges: lr.edgesOf(r, found[State], found[NextState])},
		action:  labeler{columns: found[Action], labels: &lr.actions, keepNA: true, edges: lr.edgesOf(r, found[Action], nil)},
		episode: labeler{columns: found[Episode], labels: &lr.episodes.Checked, keepNA: true},
		serials: &lr.episodes,
		reward:  rewardColumn{first(found[Reward]), 1},
		count:   first(found[Count]), done: first(found[Done]), cut: first(found[Truncated]),
	}
	p.next, p.next.columns = p.state, found[NextState]
	if p.guessesNA = !lr.keepAction; found[Cost] != nil {
		p.reward = rewardColumn{found[Cost][0], -1}
	}
	for _, b := range lr.Bins {
		if at := r.Require(table.Column{b.Column}); at != table.Absent && !slices.Contains(slices.Concat(found[State], found[NextState], found[Action]), at) {
			r.Stop(input.Errorf("--bin cuts %q, which is no part of the state or the action; make it one, as in %s", b.Column, columnFlag(State, r.Names[found[State][0]]+"+"+b.Column)))
		}
	}
	p.shape = shape{
		named: found[NextState] != nil, numbered: found[Episode] != nil, counted: found[Count] != nil,
		linked: found[Count] == nil && slices.Concat(found[Episode], found[Done], found[Truncated], found[Time]) != nil,
		trusted: p.done != table.Absent && p.cut != table.Absent &&
			(strings.Contains(table.Fold(r.Names[p.done]), "terminat") || colLast.Matches([]string{table.Fold(r.Names[p.cut])}) != nil),
	}
	lr.shape, lr.scheme = p.shape, Scheme{p.state.names(r), p.action.names(r)}
	return p
}

// edgesOf returns the edges of each column, which its twin in the next state shares. It is nil if none is cut.
func (lr *logReader) edgesOf(r *table.Reader, columns, twins []int) (edges [][]float64) {
	for i, at := range columns {
		if at == table.Absent {
			return nil // the reader has already stopped
		}
		b := lr.bin(r.Names[at])
		if b == nil && i < len(twins) && twins[i] != table.Absent {
			b = lr.bin(r.Names[twins[i]])
		}
		if b != nil {
			edges = append(edges, make([][]float64, len(columns)-len(edges))...)
			edges[i] = b.Edges
		}
	}
	return edges
}

// names returns the columns' names, unless the label is one column as it stands.
func (l *labeler) names(r *table.Reader) (names []string) {
	for _, at := range l.columns {
		if !l.plain() && at != table.Absent {
			names = append(names, r.Names[at])
		}
	}
	return names
}

func (p *parser) parse(r *table.Reader) (now step) {
	if now.count = readCount(r, p.count); now.count == 0 {
		return now
	}
	now.done, now.cut, now.line = p.flag(r, p.done), p.flag(r, p.cut), int32(r.Place().Line)
	now.State, now.Next = p.state.read(r), unknown
	// The last row of an episode need not know what came next.
	mayBeLast := now.done || p.linked && (p.numbered || now.cut || p.action.empty(r))
	if p.named && (!mayBeLast || !p.next.missing(r)) {
		now.Next = p.next.read(r)
	}
	now.episode = p.episodeOf(r)
	if now.Next == unknown && p.linked {
		now.guessed = p.guessesNA && isMissing(r.Cell(p.action.columns[0]))
		now.final = now.guessed || p.action.empty(r)
	}
	if !now.final {
		now.Action = p.action.read(r)
	}
	if cell := r.Cell(p.reward.at); p.reward.at != table.Absent && (!now.final || len(cell) > 0 && !isMissing(cell)) {
		now.reward = p.reward.read(r)
	}
	return now
}

func (p *parser) episodeOf(r *table.Reader) int32 {
	switch {
	case !p.numbered:
		return 0
	case p.episode.plain():
		return r.Serial(p.episode.columns[0], p.serials)
	}
	return p.episode.read(r)
}

// episodeNumber returns the label of the row's episode if that is a number, else NaN.
func (p *parser) episodeNumber(r *table.Reader, id int32) float64 {
	if p.numberOf != id+1 {
		if p.number, p.numberOf = math.NaN(), id+1; len(p.episode.columns) == 1 {
			if number, err := strconv.ParseFloat(string(r.Cell(p.episode.columns[0])), 64); err == nil {
				p.number = number
			}
		}
	}
	return p.number
}

// flag reads an end flag, which a row without an action may lack too.
func (p *parser) flag(r *table.Reader, column int) bool {
	if isMissing(r.Cell(column)) && (p.action.empty(r) || isMissing(r.Cell(p.action.columns[0]))) {
		return false
	}
	return r.Flag(column)
}

func readCount(r *table.Reader, column int) float64 {
	if column == table.Absent {
		return 1
	}
	count := r.Number(column)
	if count < 0 || count != math.Trunc(count) {
		r.Fail("count is %g; write a whole number of times, 0 or more", count)
	}
	if count > MaxSamples {
		r.Fail("count is %g, over the limit of %g for the whole log; check the count column", count, MaxSamples)
	}
	return max(count, 0)
}
