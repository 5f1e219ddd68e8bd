package method

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"rmdpx/internal/evidence"
	"rmdpx/internal/mdp"
	"rmdpx/internal/posterior"
	"rmdpx/internal/random"
	"rmdpx/internal/robust"
	"rmdpx/internal/testkit"
)

// sampled makes a problem from n samples of each pair.
func sampled(m *mdp.Model, truth mdp.Kernel, n int, alpha float64, seed uint64) *Problem {
	counts, source := make(mdp.Counts, len(truth)), random.Seed(seed).Source()
	for pair := range m.NumPairs() {
		source.Multinomial(m.Row(counts, pair), n, m.Row(truth, pair))
	}
	return problemOf(m, counts, alpha)
}

func problemOf(m *mdp.Model, counts mdp.Counts, alpha float64) *Problem {
	prior := posterior.FlatPrior(m, alpha)
	return &Problem{
		Setting:  Setting{Model: m, Delta: 0.05, Prior: prior, MaxIterations: DefaultMaxIterations},
		Evidence: evidence.Declare(m, counts), Posterior: posterior.NewDirichlet(prior, counts), Stream: random.Seed(1), Cache: &Cache{},
	}
}

func anyProblem(t *rapid.T) *Problem {
	m, truth := testkit.Any(t, 7)
	return sampled(m, truth, rapid.SampledFrom([]int{30, 0, 1, 1000}).Draw(t, "samples"), rapid.SampledFrom([]float64{1, 0, 1e-12}).Draw(t, "alpha"), 1)
}

// coin is one pair that pays 0 or 1 and ends.
func coin(losses, wins float64) *Problem {
	b := mdp.NewBuilder(testkit.Labels(3), testkit.Labels(1), 2)
	b.Add(0, 0, 1, 0, losses)
	b.Add(0, 0, 2, 1, wins)
	m, counts := b.Finish()
	return problemOf(m, counts, 1)
}

func TestOneCoinWorkedOnPaper(t *testing.T) {
	p := coin(20, 80)
	p.Draws = 100_000
	belief := distuv.Beta{Alpha: 81, Beta: 21}
	for _, c := range []struct {
		method          Method
		want, tolerance float64
	}{
		{mean, 0.8, 1e-12},
		{hoeffding, 0.8 - math.Sqrt(2.0/100*math.Log(4/0.05))/2, 1e-12},
		{hoeffdingMonotone, 0.8 - math.Sqrt(2.0/100*math.Log(2/0.05))/2, 1e-12},
		{clopperPearson, distuv.Beta{Alpha: 80, Beta: 21}.Quantile(0.05 / 4), 1e-9},
		{bci, belief.Mean() - 1.96*belief.StdDev(), 2e-3},
		{rsvf, belief.Quantile(0.05), 1e-3},
		{valueAtRisk, belief.Quantile(0.05), 1e-3},
		{percentile, belief.Quantile(0.05), 1e-3},
	} {
		testkit.Near(t, c.method.Name, c.method.Solve(p).Bound, c.want, c.tolerance)
	}
	// 50 wins are held out, and Beta(51, 1) has the distribution function x⁵¹.
	p = coin(0, 100)
	p.Draws = 100_000
	testkit.Near(t, "crossfit", crossfit.Solve(p).Bound, math.Pow(0.05, 1.0/100), 1e-3) // Beta(100, 1)
	testkit.Near(t, "holdout", holdout.Solve(p).Bound, math.Pow(0.05, 1.0/51), 1e-3)
}

func TestNoSamplesMeansTheWholeSupport(t *testing.T) {
	p := coin(0, 0)
	p.ObservedSupport = true
	testkit.Near(t, "mean", mean.Solve(p).Bound, 0.5, 1e-12)
	testkit.Near(t, "hoeffding", hoeffding.Solve(p).Bound, 0, 1e-12)
	testkit.Near(t, "clopper-pearson", clopperPearson.Solve(p).Bound, 0, 1e-12)
}

func TestBinomialInterval(t *testing.T) {
	// At the lower end, as many successes or more have probability tail.
	for _, c := range [][3]float64{{3, 10, 0.025}, {10, 10, 1e-9}, {1, 5000, 1e-12}, {400, 1000, 1e-15}, {5, 1e7, 1e-6}} {
		low, beyond := BinomialInterval(c[0], c[1], c[2]).Low, 0.0
		for x := c[0]; x <= min(c[1], c[0]+600); x++ {
			beyond += distuv.Binomial{N: c[1], P: low}.Prob(x)
		}
		testkit.Near(t, "tail", beyond, c[2], 1e-5*c[2])
	}
	for _, n := range []float64{1e7, 1e8, 1e12} {
		deviations := (0.3 - BinomialInterval(0.3*n, n, 1e-6).Low) / math.Sqrt(0.21/n)
		if deviations < 4.74 || deviations > 5.3 { // Normal: 4.753; Chernoff: 5.257
			t.Errorf("at n = %g the interval reaches %g standard deviations", n, deviations)
		}
	}
	testkit.Near(t, "no successes", BinomialInterval(0, 1e9, 0.01).High, -math.Log(0.01)/1e9, 1e-15)
}

// atLeast adds up the binomial terms in 200-bit arithmetic, from the nearer end.
func atLeast(count, n int, p float64) float64 {
	number := func(x float64) *big.Float { return new(big.Float).SetPrec(200).SetFloat64(x) }
	hit, miss, terms := number(p), number(1).Sub(number(1), number(p)), count
	if count > n/2 {
		hit, miss, terms = miss, hit, n-count+1
	}
	term, square, sum := number(1), number(0).Set(miss), number(0)
	for power := n; power > 0; power >>= 1 {
		if power&1 == 1 {
			term.Mul(term, square)
		}
		square.Mul(square, square)
	}
	for x := range terms {
		sum.Add(sum, term)
		term.Mul(term, hit).Quo(term, miss).Mul(term, number(float64(n-x))).Quo(term, number(float64(x+1)))
	}
	if count <= n/2 {
		sum.Sub(number(1), sum)
	}
	probability, _ := sum.Float64()
	return probability
}

func TestBothEndsHoldToTheBinomialTail(t *testing.T) {
	testkit.Near(t, "no successes in a million", BinomialInterval(0, 1e6, 1e-7).High, 1.6118e-5, 1e-9)
	for _, n := range []int{1, 2, 7, 100, 3000, 20_000, 30_000, 1_000_000, 10_000_000} {
		for _, tail := range []float64{0.4, 0.025, 1e-4, 3e-6, 1e-7, 1e-12, 1e-20} {
			for _, few := range []int{0, 1, 2, 4, 11, 50, 140, 1500} {
				for _, count := range []int{few, n - few} {
					if count < 1 || count > n {
						continue
					}
					// The upper end is 1 less the lower end of the failures, and so is exact to the rounding of 1.
					low, mirrored := BinomialInterval(float64(count), float64(n), tail).Low, 1-BinomialInterval(float64(n-count), float64(n), tail).High
					testkit.Near(t, "the mirrored upper end", mirrored, low, 0x1p-53)
					if safe, tight := atLeast(count, n, low*(1-0x1p-52)), atLeast(count, n, low*(1+0x1p-50)); safe > tail*(1+2e-9) || tight < tail*(1-1e-8) {
						t.Fatalf("%d of %d at tail %g: the end %g has the tail %g", count, n, tail, low, safe)
					}
				}
			}
		}
	}
}

// checkSafety recomputes each pair's threshold from the draws by sorting, and
// checks that the bound has paid for any value above it.
func checkSafety(t testkit.TB, p *Problem, result Result) {
	t.Helper()
	m, tail := p.Model, pairTail(p.Model, p.Delta)
	draws, excess := p.hold(p.sequence(tail)), 0.0
	for state, v := range result.Values {
		if m.Terminal(state) {
			continue
		}
		pair := m.Choice(result.Policy, state)
		z := m.Targets(make([]float64, m.MaxSupport()), pair, result.Values)
		var products []float64
		for i := range draws.Count() {
			products = append(products, mdp.Dot(z, draws.Row(pair, i)))
		}
		slices.Sort(products)
		excess = max(excess, v-products[int(tail*float64(len(products)+1)+1e-9)-1])
	}
	size := mdp.MaxAbs(result.Values)
	rounding := 1e-14 * (size + mdp.MaxAbs(m.Reward))
	if excess > 1e-6*(1-m.Discount)*(1+size)+rounding || result.Bound > m.Return(result.Values)-(excess-rounding)/(1-m.Discount) {
		t.Fatalf("values pass their safe backup by %g; the bound is %g and p₀·v is %g", excess, result.Bound, m.Return(result.Values))
	}
}

func TestRSVFValuesAreSafe(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := anyProblem(t)
		p.MaxIterations = rapid.SampledFrom([]int{20, 1, 2}).Draw(t, "rounds")
		checkSafety(t, p, rsvf.Solve(p))
	})
}

func TestRSVFFallsBackAndStaysSafe(t *testing.T) {
	m, truth := testkit.RiverSwim(6)
	m.Discount = 0.95
	m, truth = m.Widen(truth)
	for seed := range uint64(10) {
		p := sampled(m, truth, 100, 1, seed)
		full := rsvf.Solve(p)
		p.MaxIterations = 1
		cut := rsvf.Solve(p)
		if checkSafety(t, p, cut); cut.Iterations != 1 || cut.Fallbacks == 0 || full.Fallbacks != 0 || cut.Bound >= full.Bound {
			t.Fatalf("after one round %+v, after all %+v", cut, full)
		}
	}
}

func TestEveryMethodGivesAPolicyAndAFiniteBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := anyProblem(t)
		limit := 1.0001 * (mdp.MaxAbs(p.Model.Reward) + 1e-5) / (1 - p.Model.Discount)
		for _, method := range table {
			shared := method.Solve(p)
			testkit.Near(t, method.Name, shared.Bound, 0, limit)
			alone := *p
			alone.Cache = &Cache{}
			testkit.Near(t, method.Name+" without the other methods' draws", method.Solve(&alone).Bound, shared.Bound, 0)
		}
	})
}

// On a model too large to hold its draws, candidates come from the closed form.
func TestPercentileOnALargeModel(t *testing.T) {
	m, truth := testkit.Random(120, 4, 30, 1)
	m.Discount = 0.9
	p := sampled(m, truth, 300, 0, 1)
	if !tooLargeToHold(m, 1000) {
		t.Fatal("the model is too small for this test")
	}
	result := percentile.Solve(p)
	best := m.Return(robust.Solve(m, robust.Point{Model: m, Kernel: truth}, robust.Options{}).Values)
	testkit.Near(t, "true return", m.Return(testkit.Values(m, truth, result.Policy)), best, 0.01*best)
	testkit.Near(t, "bound", result.Bound, best, 0.01*best)
}

func TestCheck(t *testing.T) {
	s := coin(1, 1).Setting
	s.Draws = 18
	if unmet := bci.Check(s, 1e9); unmet == nil || unmet.Reason != "bci needs at least 19 posterior draws for its tail of 0.05, and has 18" {
		t.Errorf("got %v", unmet)
	}
	s.Draws, s.FixedDraws, s.Prior, s.NoCounts = 37, true, nil, true
	if percentile.Check(s, 1e9).Need != NeedsDraws || bci.Check(s, 1e9) != nil || holdout.Check(s, 1e9).Need != NeedsCounts {
		t.Error("37 loaded draws should suit bci, but neither percentile nor holdout")
	}
	if s.Draws = 1e9; rsvf.Check(s, 1e9).Need != NeedsMemory {
		t.Error("a billion draws fit in a gigabyte")
	}
}

// With samples of 1, 2 and 3 that cannot be below 1, Gaffke's bound is 1.4276.
func TestOnePairGivesGaffkesBound(t *testing.T) {
	b := mdp.NewBuilder(testkit.Labels(2), testkit.Labels(1), 3)
	for i, count := range []float64{3, 5, 2} {
		b.Add(0, 0, 1, float64(i+1), count)
	}
	m, counts := b.Finish()
	p := problemOf(m, counts, 0)
	p.Delta, p.Draws = 0.025, 400_000
	testkit.Near(t, "bound", crossfit.Solve(p).Bound, 1.4276, 0.004)
}

func TestMeanFloorHoldsAndIsClose(t *testing.T) {
	testkit.Near(t, "20 samples of 5, from a floor of 1", meanFloor([]float64{5}, []float64{20}, 1, 0.1), 1+4*math.Pow(0.05, 1.0/20), 1e-12)
	const logs, n = 4000, 200
	source, rewards, counts := random.Seed(1).Source(), []float64{-3, 0, 1, 20}, make([]float64, 4)
	for _, p := range [][]float64{{0.02, 0, 0.98, 0}, {0.25, 0.25, 0.25, 0.25}, {0, 0.99, 0, 0.01}} {
		truth, sd := stat.PopMeanStdDev(rewards, p)
		violations, sum := 0.0, 0.0
		for range logs {
			source.Multinomial(counts, n, p)
			bound := meanFloor(rewards, counts, -3, 0.05)
			if sum += bound; bound > truth {
				violations++
			}
		}
		// Chernoff's bound at the same share of the tail is 5 standard errors low on the first.
		if errors := (truth - sum/logs) / (sd / math.Sqrt(n)); violations > 0.05*logs || errors > 6 {
			t.Errorf("for %v: %g violations, and %.1f standard errors low", p, violations, errors)
		}
	}
}

func TestGaffkesBoundOnReplayedReturns(t *testing.T) {
	p := coin(1, 1)
	p.Draws = 400_000
	testkit.Near(t, "bound", p.gaffke(played{returns: []float64{1, 1, 1, 2, 2, 2, 2, 2, 3, 3}, floor: 1}, 0.025), 1.4276, 0.004)
}

// Ten samples make ten episodes at most, and the others are paid the floor.
func TestReplayUsesNoSampleTwice(t *testing.T) {
	p := coin(3, 7)
	for _, episodes := range []int{10, 25} {
		x := newStage(p.Evidence, p.Model.UniformPolicy()).play(episodes, p.Stream)
		testkit.Near(t, "wins", mdp.Sum(x.returns), 7, 1e-9)
	}
}
