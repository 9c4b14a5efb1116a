package exposure

import (
	"fmt"
	"math"
)

const (
	cfrClause     = "47 CFR 1.1307(b)(3)(i)"
	dipoleGainDBi = 2.15
)

// excludeByCFR answers with the first route that exempts the source or, failing that, the first
// that applies.
func (c Condition) excludeByCFR(s Source) Exclusion {
	oneMW := comparePower(cfrClause+"(A)", "power", s.PowerMW, 1)
	routes := append(c.summableRoutes(s), oneMW)
	for _, e := range routes {
		if e.Excluded {
			if oneMW.Excluded && len(e.Unconfirmed) > 0 {
				e.Reason, e.Unconfirmed = e.Reason+"; also "+oneMW.Reason, nil
			}
			return e
		}
	}
	e := routes[0]
	for _, other := range routes[1:] {
		e.Reason += "; " + other.Reason
	}
	if len(routes) == 1 && !s.Implant {
		e.Reason += "; (B) and (C) do not apply at this frequency and distance"
	}
	if s.FreqMHz < lowFreqMHz && s.DistanceMM < MobileDistanceMM {
		e.Inquiry, e.Notices = true, []string{inquiryNotice}
	}
	return e
}

// summableRoutes are those of (B) and (C) that apply.
func (c Condition) summableRoutes(s Source) []Exclusion {
	if s.Implant {
		return nil
	}
	var routes []Exclusion
	erpMW := s.PowerMW * fromDB(s.GainDBi-dipoleGainDBi)
	if s.FreqMHz >= 300 && s.FreqMHz <= MaxSARFreqMHz && s.DistanceMM <= 400 {
		routes = append(routes, c.sarBasedRoute(s, erpMW))
	}
	if s.FreqMHz >= 0.3 && s.FreqMHz <= 100_000 && s.DistanceMM >= nearFieldMM(s.FreqMHz) {
		metres := s.DistanceMM / 1000
		routes = append(routes, comparePower(fmt.Sprintf("%s(C), %g MHz at %s m", cfrClause, s.FreqMHz, num(metres)),
			"ERP", erpMW, 1000*metres*metres*lowestAt(erpWattsAtOneMetre, s.FreqMHz)))
	}
	return routes
}

func (c Condition) sarBasedRoute(s Source, erpMW float64) Exclusion {
	var unconfirmed []string
	mm := s.DistanceMM
	if mm < minDistanceMM {
		mm = minDistanceMM
		unconfirmed = append(unconfirmed, "KDB 447498 D04 uses 5 mm for smaller distances")
	}
	at20cm := min(2.040*s.FreqMHz, 3060)
	threshold := at20cm * math.Pow(min(1, mm/MobileDistanceMM), math.Log10(at20cm*rootGHz(s.FreqMHz)/60))
	if c.Limb && mm <= MobileDistanceMM {
		threshold *= limbFactor
		unconfirmed = append(unconfirmed, "KDB 447498 D04 allows 2.5 times the threshold for limbs")
	}
	return comparePower(fmt.Sprintf("%s(B), %g MHz at %g mm", cfrClause, s.FreqMHz, mm),
		"the larger of power and ERP", max(s.PowerMW, erpMW), threshold, unconfirmed...)
}

var erpWattsAtOneMetre = []powerLaw{
	{0.3, 1.34, 1920, 0}, {1.34, 30, 3450, -2}, {30, 300, 3.83, 0}, {300, 1500, 0.0128, 1}, {1500, 100_000, 19.2, 0},
}

// exemptionRatio is a source's term in the sum of 1.1307(b)(3)(ii)(B); +Inf if it has none.
func (c Condition) exemptionRatio(s Source) (ratio float64, unconfirmed []string) {
	ratio = math.Inf(1)
	for _, e := range c.summableRoutes(s) {
		if r := e.ComparedMW / e.ThresholdMW; r < ratio {
			ratio, unconfirmed = r, e.Unconfirmed
		}
	}
	return ratio, unconfirmed
}

// OneMilliwatt applies 47 CFR 1.1307(b)(3)(ii)(A) to the time-averaged powers of sources that
// transmit at the same time. spacingMM is the least distance between their radiators.
func OneMilliwatt(powersMW []float64, spacingMM float64) Ruling {
	const clause = "47 CFR 1.1307(b)(3)(ii)(A)"
	var totalMW, maxMW float64
	for _, mW := range powersMW {
		totalMW, maxMW = totalMW+mW, max(maxMW, mW)
	}
	switch {
	case totalMW < 1-slack:
		return Ruling{Holds: true, Reason: fmt.Sprintf("%s: the total of %s mW is below 1 mW", clause, num(totalMW))}
	case atMost(maxMW, 1) && spacingMM >= 20:
		return Ruling{Holds: true, Reason: fmt.Sprintf("%s: no source is above 1 mW, and they are at least 2 cm apart", clause)}
	}
	return Ruling{Reason: clause + " needs a total below 1 mW, or sources of at most 1 mW that are 2 cm apart"}
}
