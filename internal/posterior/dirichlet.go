package posterior

import (
	"slices"

	"rmdpx/internal/mdp"
	"rmdpx/internal/random"
)

// The range of a prior concentration, within which sampling stays finite.
const (
	MinAlpha = 1e-300
	MaxAlpha = 1e12
)

// Dirichlet is an independent Dirichlet distribution for each pair.
type Dirichlet struct {
	// Alpha holds the concentrations by transition: the prior plus the counts.
	Alpha []float64
}

// FlatPrior gives every transition the concentration alpha. Zero means 1/k on
// a pair with k successors, one pseudo-count in all.
//
// In an open model the pseudo-counts of all states go to "elsewhere". The
// listed successors were found in the data, so the prior must not know them.
func FlatPrior(m *mdp.Model, alpha float64) []float64 {
	prior := make([]float64, len(m.Next))
	states := len(m.States) - 1
	for pair := range m.NumPairs() {
		row := m.Row(prior, pair)
		switch {
		case m.Open && m.Action[pair] != mdp.Synthetic && alpha == 0:
			row[len(row)-1] = 1
		case m.Open && m.Action[pair] != mdp.Synthetic:
			row[len(row)-1] = alpha * float64(states)
		case alpha == 0:
			mdp.Normalize(row)
		default:
			for j := range row {
				row[j] = alpha
			}
		}
	}
	return prior
}

// NewDirichlet returns the posterior after the counts, which may be nil.
func NewDirichlet(prior []float64, counts mdp.Counts) *Dirichlet {
	alpha := slices.Clone(prior)
	for t, c := range counts {
		alpha[t] += c
	}
	return &Dirichlet{Alpha: alpha}
}

func (p *Dirichlet) fill(d *Draws, stream random.Stream, first int) {
	stream = stream.At(first)
	var sampler random.Dirichlet
	for _, pair := range d.pairs {
		source := stream.At(pair).Source()
		sampler.Reset(d.model.Row(p.Alpha, pair))
		sampler.Fill(d.Block(pair), &source)
	}
}
