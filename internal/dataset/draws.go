package dataset

import (
	"fmt"
	"math"
	"slices"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/posterior"
	"rmdpx/internal/table"
)

// Draws are posterior draws that were made elsewhere.
type Draws struct {
	Model     *mdp.Model
	Posterior *posterior.Loaded
	// Varying names the pairs with a reward that differs between draws, and
	// counts at its lowest.
	Varying []string
	// Approximate says, for each file that holds no exact draws, what made them.
	Approximate []string
}

// maxDrawEntries bounds draws times transitions: 4 GB of probabilities.
const maxDrawEntries = 500_000_000

// A chain is one file's draws, or one of several runs joined in a file.
type chain struct {
	file     string
	labels   table.Labels
	from, to int // its rows, in the long format
	kernels  []mdp.Kernel
}

// ReadDraws reads one file for each chain, in the long format or CmdStan's.
// The declared model, if not nil, gives the support and the rewards.
func ReadDraws(sources []table.Source, declared *mdp.Model) (*Draws, error) {
	long := table.Layout{colState, colAction, colNext, colProbability, colDraw}
	t, chains, total := &rows{}, []chain{}, 0
	draws := &Draws{Model: declared}
	for _, src := range sources {
		r, err := table.Open(src, long, stanLayouts[0], stanLayouts[1])
		if err != nil {
			return nil, err
		}
		if r.Layout == 0 {
			c := chain{file: src.Name, from: t.count}
			c.readRows(r, t, total, declared == nil)
			c.to, total = t.count, total+c.labels.Len()
			chains = append(chains, c)
		} else {
			joined, approximation := readStan(r, declared)
			for _, kernels := range joined {
				chains = append(chains, chain{file: src.Name, kernels: kernels})
			}
			if approximation != "" {
				draws.Approximate = append(draws.Approximate, fmt.Sprintf("%s comes from CmdStan's method %s", src.Name, approximation))
			}
		}
		if err := r.Close(); err != nil {
			return nil, err
		}
	}
	states, actions, err := t.relabel()
	if err != nil {
		return nil, err
	}
	if declared == nil {
		draws.inferModel(t, states, actions)
	}
	if float64(total)*float64(len(draws.Model.Next)) > maxDrawEntries {
		return nil, input.Place{File: sources[0].Name}.Errorf("%d draws of %d transitions are over the limit of %d probabilities; thin the draws",
			total, len(draws.Model.Next), maxDrawEntries)
	}
	kernels, first := make([][]mdp.Kernel, len(chains)), 0
	for i := range chains {
		c := &chains[i]
		if c.labels.Len() > 0 {
			if err := c.assemble(draws.Model, t, states, actions, first); err != nil {
				return nil, err
			}
		}
		// A chain given twice would put the same draws on both sides of a split.
		for j, other := range kernels[:i] {
			if slices.EqualFunc(other, c.kernels, slices.Equal) {
				return nil, input.Place{File: c.file}.Errorf("the draws are the same as in %s; give each chain once", chains[j].file)
			}
		}
		kernels[i], first = c.kernels, first+c.labels.Len()
	}
	draws.Posterior = posterior.NewLoaded(kernels)
	return draws, nil
}

// readRows numbers the file's draws from first on.
func (c *chain) readRows(r *table.Reader, t *rows, first int, needRewards bool) {
	columns, probability, draw, reward := findTransition(r), r.Find(colProbability), r.Find(colDraw), rewardColumn{}
	if needRewards {
		reward = findReward(r)
	}
	for r.Next() {
		x := t.add(r, columns)
		x.probability, x.extra = readProbability(r, probability), float64(first+int(r.Label(draw, &c.labels)))
		if needRewards {
			x.reward = reward.read(r)
		}
	}
}

// inferModel takes every transition that some draw lists.
func (d *Draws) inferModel(t *rows, states, actions []string) {
	b := mdp.NewBuilder(states, actions, 0)
	for group := range t.transitions {
		x, rewards := group[0], mdp.Empty()
		for first, i := 0, 1; i <= len(group); i++ {
			if i == len(group) || group[i].extra != group[first].extra {
				_, reward := merge(group[first:i])
				rewards, first = rewards.With(reward), i
			}
		}
		b.Add(int(x.state), int(x.action), int(x.next), rewards.Low, 0)
		if rewards.Span() > 1e-12*math.Abs(rewards.Low) {
			d.Varying = append(d.Varying, pairName(states[x.state], actions[x.action]))
		}
	}
	d.Model, _ = b.Finish()
	d.Varying = slices.Compact(d.Varying)
}

// assemble turns the chain's rows into kernels, in the order of the draws' labels.
func (c *chain) assemble(m *mdp.Model, t *rows, states, actions []string, first int) error {
	names, position, err := c.labels.Sorted()
	if err != nil {
		return err
	}
	for range names {
		c.kernels = append(c.kernels, make(mdp.Kernel, len(m.Next)))
	}
	stateAt, actionAt := newIndex(m.States).translate(states), newIndex(m.Actions).translate(actions)
	for i := c.from; i < c.to; i++ {
		x := t.at(i)
		at := 0
		pair, ok := findPair(m, stateAt[x.state], actionAt[x.action])
		if ok {
			at, ok = m.FindTransition(pair, stateAt[x.next])
		}
		if ok {
			c.kernels[position[int(x.extra)-first]][at] += x.probability
		} else if x.probability > 0 {
			return input.Place{File: c.file, Line: int(x.line)}.Errorf("the model rules out going from %s to state %.60q; add that row there, or correct the draws",
				pairName(states[x.state], actions[x.action]), states[x.next])
		}
	}
	for i, kernel := range c.kernels {
		if err := completeDraw(m, kernel, input.Place{File: c.file}, fmt.Sprintf(" in draw %.60q", names[i])); err != nil {
			return err
		}
	}
	return nil
}

// completeDraw rescales a drawn kernel, and fills in certain pairs that it omits.
func completeDraw(m *mdp.Model, kernel mdp.Kernel, place input.Place, which string) error {
	for state := range m.States {
		for pair, end := m.Pairs(state); pair < end; pair++ {
			p := m.Row(kernel, pair)
			if len(p) == 1 && p[0] == 0 {
				p[0] = 1
			}
			if sum, ok := rescale(p); !ok {
				return badSum(place, PairName(m, state, pair)+which, sum)
			}
		}
	}
	return nil
}
