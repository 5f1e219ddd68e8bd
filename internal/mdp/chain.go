package mdp

import "slices"

// A Chain is the Markov reward process left when both the policy and the
// transition probabilities are fixed. Its values solve v = r + γPv.
type Chain struct {
	model  *Model
	first  []int32 // by state: where its row starts in next and weight
	next   []int32
	weight []float64 // γ times the probability
	reward []float64 // by state
	paid   float64   // the reward of the row being added
	// at gives each successor's place in next while a row is gathered. A place
	// before the row's start is left from an earlier row.
	at []int32
	// uneven says that a row's weights need not sum to γ, so that a residual of
	// one sign is no sign of values that are off by a constant.
	uneven bool

	work []float64
	// Successive solves are alike, so the chain remembers whether elimination
	// worked, and the largest budget, in steps, that it was given.
	direct *elimination
	tried  int
	totals totals
}

// NewChain returns an empty chain over a model's states.
func NewChain(m *Model) *Chain {
	n := len(m.States)
	room := min(len(m.Next), (len(m.Next)/max(1, m.NumPairs())+1)*n)
	ints, floats := make([]int32, n+1+room), make([]float64, n+room)
	return &Chain{model: m, first: ints[: 1 : n+1], next: ints[n+1 : n+1], reward: floats[:0:n], weight: floats[n:n], uneven: m.Total()}
}

// Reset empties the chain, so that its rows can be added again in state order.
func (c *Chain) Reset() {
	c.first, c.next, c.weight, c.reward = c.first[:1], c.next[:0], c.weight[:0], c.reward[:0]
}

// Add mixes a pair with distribution p into the current state's row.
func (c *Chain) Add(pair int, share float64, p []float64) {
	lo, hi := c.model.Transitions(pair)
	if share != 1 || c.model.repeats {
		c.gather(lo, hi, share, p)
		return
	}
	start, k := len(c.next), hi-lo
	if start+k > min(cap(c.next), cap(c.weight)) {
		c.next, c.weight = slices.Grow(c.next, k), slices.Grow(c.weight, k)
	}
	c.next, c.weight = c.next[:start+k], c.weight[:start+k]
	reward, successors := c.model.Reward[lo:][:k], c.model.Next[lo:][:k]
	next, weight, p := c.next[start:][:k], c.weight[start:][:k], p[:k]
	scale, paid := share*c.model.Discount, 0.0
	for j, r := range reward {
		next[j], weight[j] = successors[j], scale*p[j]
		paid += p[j] * r
	}
	c.paid += share * paid
}

// gather is Add for rows that may reach a successor in several ways. Those add
// up, which spares every later pass over the chain.
func (c *Chain) gather(lo, hi int, share float64, p []float64) {
	if c.at == nil {
		c.at = make([]int32, len(c.model.States))
	}
	start, size := c.first[len(c.first)-1], int32(len(c.next))
	next, weight := slices.Grow(c.next, hi-lo)[:int(size)+hi-lo], slices.Grow(c.weight, hi-lo)[:int(size)+hi-lo]
	reward, scale, paid := c.model.Reward[lo:hi], share*c.model.Discount, 0.0
	for j, s := range c.model.Next[lo:hi] {
		if at := c.at[s]; at >= start && at < size && next[at] == s {
			weight[at] += scale * p[j]
		} else {
			c.at[s], next[size], weight[size] = size, s, scale*p[j]
			size++
		}
		paid += p[j] * reward[j]
	}
	c.next, c.weight, c.paid = next[:size], weight[:size], c.paid+share*paid
}

// EndState closes the current state's row. An empty row is a terminal state.
func (c *Chain) EndState() {
	c.first = append(c.first, int32(len(c.next)))
	c.reward = append(c.reward, c.paid)
	c.paid = 0
}

// Follow fills the chain with a policy's rows, given each pair's distribution.
func (c *Chain) Follow(policy Policy, row func(pair int) []float64) {
	c.Reset()
	for state := range c.model.States {
		for pair, end := c.model.Pairs(state); pair < end; pair++ {
			if share := policy[pair]; share > 0 {
				c.Add(pair, share, row(pair))
			}
		}
		c.EndState()
	}
}

// Redirect sends every step into one state to another.
func (c *Chain) Redirect(from, to int) {
	for t, next := range c.next {
		if int(next) == from {
			c.next[t] = int32(to)
		}
	}
}

// reversed returns the chain with its steps turned round and the given
// rewards. If those are the start, its values are the states' visits.
func (c *Chain) reversed(reward []float64) *Chain {
	n := len(c.reward)
	r := &Chain{
		model: c.model, reward: reward, uneven: true,
		first: make([]int32, n+2), next: make([]int32, len(c.next)), weight: make([]float64, len(c.next)),
	}
	for _, next := range c.next {
		r.first[next+2]++
	}
	for s := range n {
		r.first[s+2] += r.first[s+1]
	}
	for s := range n {
		for t := c.first[s]; t < c.first[s+1]; t++ {
			at := &r.first[c.next[t]+1]
			r.next[*at], r.weight[*at] = int32(s), c.weight[t]
			*at++
		}
	}
	r.first = r.first[:n+1]
	return r
}

// Bracket solves the chain from the guess v. It returns an interval, about
// tolerance wide at most, that is sure to hold each exact value less v's.
func (c *Chain) Bracket(v []float64, tolerance float64) Interval {
	gap := 1 - c.model.Discount
	c.Solve(v, tolerance*gap)
	left, rounding := c.residual(c.scratch(len(v)), v), 4*Spacing(MaxAbs(v))
	return Interval{(left.Low - rounding) / gap, (left.High + rounding) / gap}
}

const (
	// denseStates is the size up to which plain Gaussian elimination always
	// wins. Up to four times that, it beats the sparse kind.
	denseStates = 24
	firstSteps  = 24
)

// Solve improves v until the residual r + γPv − v spans at most tolerance, or
// only rounding error is left. v must be 0 at terminal states.
//
// No one method suits all chains. Krylov steps win where the chain mixes
// fast, elimination where it is long and thin, and plain sweeps cannot fail.
// They take turns with a doubling budget, so a poor choice costs only a
// constant factor.
func (c *Chain) Solve(v []float64, tolerance float64) {
	n := len(v)
	if n <= denseStates || n <= 4*denseStates && c.tried > 0 {
		c.solveDense(v)
		return
	}
	work := c.scratch(7 * n)
	r, trial := work[:n], work[n:2*n]
	left := c.residual(r, v)
	for steps := firstSteps; ; steps *= 2 {
		goal := max(tolerance, float64(steps)*Spacing(MaxAbs(v)))
		if left.Span() <= goal {
			break
		}
		if c.direct != nil || steps > max(firstSteps, c.tried) {
			if c.tried = max(steps, c.tried); c.eliminate(v, c.tried*(len(c.next)+n)) {
				return
			}
		}
		copy(trial, v)
		c.krylov(trial, r, work[2*n:], steps, goal)
		if after := c.residual(r, trial); finite(trial) && after.Span() < left.Span() {
			copy(v, trial)
			left = after
			continue
		}
		for range steps {
			c.residual(r, v)
			for s := range v {
				v[s] += r[s]
			}
		}
		left = c.residual(r, v)
	}
	// A residual of one sign means that all values are off by a constant.
	if shift := (max(left.Low, 0) + min(left.High, 0)) / c.gap(); shift != 0 {
		for s := range v {
			v[s] += shift
		}
	}
}

// gap is 1 − γ, the least by which a row's weights fall short of 1, but never 0.
func (c *Chain) gap() float64 { return max(1-c.model.Discount, 0x1p-53) }

func finite(x []float64) bool { return Sum(x)*0 == 0 }

func (c *Chain) scratch(size int) []float64 {
	if len(c.work) < size {
		c.work = make([]float64, size)
	}
	return c.work[:size]
}

// apply sets out = x − γPx.
func (c *Chain) apply(out, x []float64) {
	for s := range out {
		next := c.next[c.first[s]:c.first[s+1]]
		weight := c.weight[c.first[s]:][:len(next)]
		var even, odd float64
		j := 1
		for ; j < len(next); j += 2 {
			even += weight[j-1] * x[next[j-1]]
			odd += weight[j] * x[next[j]]
		}
		if j == len(next) {
			even += weight[j-1] * x[next[j-1]]
		}
		out[s] = x[s] - (even + odd)
	}
}

// residual sets out = r + γPv − v and returns its range.
func (c *Chain) residual(out, v []float64) Interval {
	c.apply(out, v)
	all := Empty()
	for s, r := range c.reward {
		out[s] = r - out[s]
		all = all.With(out[s])
	}
	if c.uneven {
		return all.With(0)
	}
	return all
}

// solveDense needs no pivoting, because I − γP is diagonally dominant.
func (c *Chain) solveDense(v []float64) {
	n := len(v)
	a := c.scratch(n * n)
	clear(a)
	for i := range v {
		row := a[i*n:][:n]
		row[i], v[i] = 1, c.reward[i]
		for t := c.first[i]; t < c.first[i+1]; t++ {
			row[c.next[t]] -= c.weight[t]
		}
		for j := range i {
			if f := row[j]; f != 0 {
				f *= a[j*n+j]
				rest := row[j+1:]
				for k, u := range a[j*n+j+1:][:len(rest)] {
					rest[k] -= f * u
				}
				v[i] -= f * v[j]
			}
		}
		row[i] = 1 / max(row[i], c.gap()) // only rounding could take the pivot lower
	}
	for i := n - 1; i >= 0; i-- {
		v[i] = (v[i] - Dot(v[i+1:], a[i*n+i+1:])) * a[i*n+i]
	}
}
