package procedure

import (
	"cmp"
	"math"
	"slices"

	"sard/postproc/internal/field"
)

// readBesideBumps looks halfway to the next lines wherever a line shows a bump, as it may be the foot of a high peak there.
func (t *attempt) readBesideBumps() outcome {
	const maxPlaces = 6
	if t.area.swept == nil || t.pastArea() || slices.Contains(t.area.isSwept, false) {
		return proceed
	}
	var places [][2]float64
	for _, b := range t.bumps() {
		for _, side := range [2]float64{-0.5, 0.5} {
			p := b.at
			p[b.across] += side * t.area.step(b.across)
			isNear := func(q [2]float64) bool { return field.Distance(p, q) < 1.5*sweepStepMM }
			if t.area.bounds().Has(p) && !slices.ContainsFunc(places, isNear) && len(places) < maxPlaces {
				places = append(places, p)
			}
		}
	}
	return t.askOnLayer(places, "between the lines, beside bumps on them that may be the feet of narrow peaks")
}

// bump is a point of a swept line that stands above a smooth curve through four neighbours, by so many times the least that counts.
type bump struct {
	at     [2]float64
	across int
	times  float64
}

// bumps lists them, the clearest first. A ridge along the lines makes a long bump, which only distant neighbours show.
func (t *attempt) bumps() (bumps []bump) {
	const sigmas, zoomedMM = 4.5, 12
	top := t.area.peaks[0]
	for _, l := range sweptLines(*t.area.swept) {
		for k, minShare := range []float64{0.01, 0.015, 0.03} {
			excess := l.excess(k+1, max(0.05*top.SAR, 10*t.area.Noise()))
			for i := 1; i < len(excess)-1; i++ {
				at, least := l.samples[i].XY(), max(minShare*top.SAR, sigmas*l.samples[i].Sigma)
				if excess[i] > max(least, excess[i-1], excess[i+1]) && (k == 0 || field.Distance(at, top.At) > zoomedMM) {
					bumps = append(bumps, bump{at, 1 - l.axis, excess[i] / least})
				}
			}
		}
	}
	slices.SortStableFunc(bumps, func(a, b bump) int { return cmp.Compare(b.times, a.times) })
	return bumps
}

// excess is how far each reading lies above a cubic through those at one and two times so many points on either side.
// The cubic is in the logarithm, so that it follows the top of a broad peak. The offset keeps that from the noise.
func (l sweptLine) excess(apart int, offset float64) []float64 {
	log := func(i int) float64 { return math.Log(max(l.samples[i].SAR, 0) + offset) }
	excess := make([]float64, len(l.samples))
	for i := 2 * apart; i < len(excess)-2*apart; i++ {
		excess[i] = l.samples[i].SAR + offset - math.Exp((4*(log(i-apart)+log(i+apart))-log(i-2*apart)-log(i+2*apart))/6)
	}
	return excess
}
