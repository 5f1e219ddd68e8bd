package mdp

// krylov takes up to steps steps of BiCGSTAB (van der Vorst, 1992) from v,
// whose residual is r, and stops once the residual spans at most goal. The
// method can break down or diverge, so the caller checks the outcome.
func (c *Chain) krylov(v, r, work []float64, steps int, goal float64) {
	n := len(v)
	r = r[:n]
	shadow, p, ap, ar := work[:n], work[n:][:n], work[2*n:][:n], work[3*n:][:n]
	copy(shadow, r)
	copy(p, r)
	// advance moves v along a direction whose image is given, and reports
	// whether that reached the goal.
	advance := func(size float64, direction, image []float64) bool {
		left := Empty()
		direction, image = direction[:n], image[:n]
		for s := range v {
			v[s] += size * direction[s]
			r[s] -= size * image[s]
			left = left.With(r[s])
		}
		return left.Span() <= goal
	}
	rho := Dot(shadow, r)
	for range steps {
		c.apply(ap, p)
		slope := Dot(shadow, ap)
		if slope == 0 || rho == 0 {
			return
		}
		alpha := rho / slope
		if advance(alpha, p, ap) {
			return
		}
		c.apply(ar, r)
		omega := Dot(ar, r) / Dot(ar, ar)
		if omega == 0 || advance(omega, r, ar) {
			return
		}
		previous := rho
		rho = Dot(shadow, r)
		beta := rho / previous * alpha / omega
		for s := range p {
			p[s] = r[s] + beta*(p[s]-omega*ap[s])
		}
	}
}
