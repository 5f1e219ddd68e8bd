package testkit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"rmdpx/internal/mdp"
)

// Labels returns "0", "1", and so on.
func Labels(count int) []string {
	labels := make([]string, count)
	for i := range labels {
		labels[i] = strconv.Itoa(i)
	}
	return labels
}

// Random returns a model whose pairs each have distinct random successors,
// Dirichlet(1) probabilities, and rewards uniform on [0, 1).
func Random(states, actions, successors int, seed uint64) (*mdp.Model, mdp.Kernel) {
	source := rand.New(rand.NewPCG(seed, 0))
	b := mdp.NewBuilder(Labels(states), Labels(actions), states*actions*successors)
	deck := source.Perm(states)
	for pair := range states * actions {
		for i := range successors {
			j := i + source.IntN(states-i)
			deck[i], deck[j] = deck[j], deck[i]
		}
		for _, next := range slices.Sorted(slices.Values(deck[:successors])) {
			b.Add(pair/actions, pair%actions, next, source.Float64(), source.ExpFloat64())
		}
	}
	m, weights := b.Finish()
	return m, m.Frequencies(weights)
}

// RiverSwim returns that chain at any length. A long one mixes slowly.
func RiverSwim(states int) (*mdp.Model, mdp.Kernel) {
	b := mdp.NewBuilder(Labels(states), Labels(2), 4*states)
	b.Add(0, 0, 0, 5, 1)
	b.Add(0, 1, 0, 0, 0.7)
	b.Add(0, 1, 1, 0, 0.3)
	for s := 1; s < states-1; s++ {
		b.Add(s, 0, s-1, 0, 1)
		for i, p := range []float64{0.1, 0.6, 0.3} {
			b.Add(s, 1, s-1+i, 0, p)
		}
	}
	b.Add(states-1, 0, states-2, 0, 1)
	b.Add(states-1, 1, states-2, 0, 0.7)
	b.Add(states-1, 1, states-1, 10000, 0.3)
	return b.Finish()
}

// Any draws a model of up to the given size, with terminal states, certain
// pairs, zero probabilities and tied rewards among its features.
func Any(t *rapid.T, maxStates int) (*mdp.Model, mdp.Kernel) {
	states := rapid.IntRange(1, maxStates).Draw(t, "states")
	source := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	density := rapid.Float64Range(0, 1).Draw(t, "density")
	scale := rapid.SampledFrom([]float64{1, 1e-6, 1e6}).Draw(t, "scale")
	b := mdp.NewBuilder(Labels(states), Labels(3), 0)
	for state := range states {
		for action := range max(source.IntN(4), 1-state) {
			sure := source.IntN(states)
			for next := range states {
				if next == sure {
					b.Add(state, action, next, scale*source.NormFloat64(), 1)
				} else if source.Float64() < density*density {
					b.Add(state, action, next, scale*float64(source.IntN(3)-1), float64(source.IntN(4)))
				}
			}
		}
	}
	m, weights := b.Finish()
	m.Discount = rapid.SampledFrom([]float64{0.9, 0, 0.5, 0.99, 0.9999}).Draw(t, "discount")
	return m, m.Frequencies(weights)
}

// Values evaluates a policy with gonum's dense solver, as an independent check.
func Values(m *mdp.Model, p mdp.Kernel, policy mdp.Policy) []float64 {
	n := len(m.States)
	a, r := mat.NewDense(n, n, nil), make([]float64, n)
	for s := range n {
		a.Set(s, s, 1)
		for pair, end := m.Pairs(s); pair < end; pair++ {
			for t, last := m.Transitions(pair); t < last; t++ {
				a.Set(s, int(m.Next[t]), a.At(s, int(m.Next[t]))-m.Discount*policy[pair]*p[t])
				r[s] += policy[pair] * p[t] * m.Reward[t]
			}
		}
	}
	var v mat.VecDense
	if err := v.SolveVec(a, mat.NewVecDense(n, r)); err != nil {
		panic(err)
	}
	return v.RawVector().Data
}

// CSV returns the model in the format of craam2.
func CSV(m *mdp.Model, p mdp.Kernel) []byte {
	text := []byte("idstatefrom,idaction,idstateto,probability,reward\n")
	for s, label := range m.States {
		for pair, end := m.Pairs(s); pair < end; pair++ {
			for t, last := m.Transitions(pair); t < last; t++ {
				text = fmt.Appendf(text, "%s,%s,%s,%v,%v\n", label, m.Actions[m.Action[pair]], m.States[m.Next[t]], p[t], m.Reward[t])
			}
		}
	}
	return text
}

// A Case is a named model for benchmarks.
type Case struct {
	Name string
	Make func() (*mdp.Model, mdp.Kernel)
}

// Benchmarks lists the models of docs/performance.md.
func Benchmarks() []Case {
	random := func(states, actions, successors int) Case {
		return Case{fmt.Sprintf("%dx%dx%d", states, actions, successors), func() (*mdp.Model, mdp.Kernel) { return Random(states, actions, successors, 1) }}
	}
	river := func(states int) Case {
		return Case{fmt.Sprintf("river%d", states), func() (*mdp.Model, mdp.Kernel) { return RiverSwim(states) }}
	}
	return []Case{
		random(200, 5, 200), random(2000, 10, 20), random(20000, 5, 10), river(6),
		// Each of these pairs differs tenfold in size.
		random(4000, 5, 10), random(40000, 5, 10), river(10000), river(100000),
	}
}

// GridLog returns a log of randomly placed steps on a square grid. A step goes
// in a random direction 3 times in 10, and pays what pay gives for its successor.
func GridLog(side, rows int, pay func(next int) float64) []byte {
	source, text := rand.New(rand.NewPCG(1, 0)), []byte("state,action,next_state,reward\n")
	for range rows {
		x, y, action := source.IntN(side), source.IntN(side), source.IntN(4)
		move := action
		if source.Float64() < 0.3 {
			move = source.IntN(4)
		}
		next := min(max(x+[]int{1, -1, 0, 0}[move], 0), side-1)*side + min(max(y+[]int{0, 0, 1, -1}[move], 0), side-1)
		text = fmt.Appendf(text, "%d,%d,%d,%g\n", x*side+y, action, next, pay(next))
	}
	return text
}
