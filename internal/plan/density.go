package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/input/campaign"
	"sard/record"
)

// Above 6 GHz a test also has a limit on power density. The absorbed density follows from its scan, and the incident one
// from the campaign. Reductions and sums take a density as the SAR that has the same share of its limit.

// Density is a radio's highest power density in an exposure condition, in W/m².
type Density struct {
	// Test is where the value holds. An incident density may hold for others too.
	record.Test
	Exposure campaign.Exposure `json:"exposure"`
	Quantity exposure.Quantity `json:"quantity"`
	WM2      float64           `json:"w_m2"`
	LimitWM2 float64           `json:"limit_w_m2"`
	// Source is where an incident density comes from.
	Source string `json:"source,omitempty"`
	Met    bool   `json:"met"`
	Reason string `json:"reason"`
}

// minDensityMHz is where Wi-Fi's 6 GHz band starts. Its first channels may stand for those above 6 GHz.
const minDensityMHz = 5925

// densityLimit has no quantity for a test that is judged on SAR alone.
func (r *row) densityLimit() exposure.DensityLimit {
	freqMHz := r.test.FreqMHz
	if freqMHz > minDensityMHz && freqMHz <= exposure.MaxSARFreqMHz {
		freqMHz = min(r.series.family.radio.edgesMHz[1], exposure.MaxScanFreqMHz)
	}
	return r.position.condition.DensityLimit(freqMHz)
}

// absorbedIn is a result's reported density. Without an 8 g SAR it is a bound: that cube fits into the one of 10 g.
func absorbedIn(result *record.Result) float64 {
	if result.ReportedAPD4cm2 > 0 {
		return result.ReportedAPD4cm2
	}
	return exposure.AbsorbedDensity(result.Reported10g * 10 / 8)
}

// judgedIn is the reported SAR of a valid result, or else its absorbed density as SAR, if that has a limit and is higher.
func (r *row) judgedIn(result *record.Result) float64 {
	sar := reportedIn(r.limit().Metric(), result)
	if r.test.FreqMHz <= minDensityMHz {
		return sar
	}
	if limit := r.densityLimit(); limit.Quantity == exposure.APD {
		return max(sar, absorbedIn(result)/limit.WM2*r.limit().SAR)
	}
	return sar
}

// incident returns the highest of the campaign's values for a test that is judged on incident density, or nil.
func (r *row) incident() (highest *campaign.IncidentDensity) {
	radio := r.series.family.radio
	for i, d := range radio.IncidentDensity {
		if d.Holds(radio.port, r.series.position.near.required.Position) && (highest == nil || d.WM2 > highest.WM2) {
			highest = &radio.IncidentDensity[i]
		}
	}
	if highest == nil || r.densityLimit().Quantity != exposure.IPD {
		return nil
	}
	return highest
}

// isImported reports whether a test lies beyond the bench's range, and the campaign gives its density.
func (r *row) isImported() bool {
	return r.test.FreqMHz > exposure.MaxScanFreqMHz && r.incident() != nil
}

func (r *row) byImport() exposure.Decision {
	return exposure.Decision{Need: exposure.Reduced, Code: codeImported,
		Reason: "above 10 GHz, it is judged on the incident power density from " + r.incident().Source}
}

// density returns what is known of a test's power density. Its quantity is empty if nothing is.
func (r *row) density() (d Density) {
	limit := r.densityLimit()
	switch given := r.incident(); {
	case given != nil && r.state != excluded:
		d = Density{WM2: given.WM2, Source: given.Source}
	case limit.Quantity == exposure.APD && r.isJudged():
		d = Density{WM2: absorbedIn(r.scan)}
	default:
		return d
	}
	ruling := limit.Judge(d.WM2)
	d.Test, d.Exposure, d.Quantity, d.LimitWM2 = r.test, r.position.exposure, limit.Quantity, limit.WM2
	d.Met, d.Reason = ruling.Holds, ruling.Reason
	if d.Source != "" {
		d.Reason += ", as given by " + d.Source
	}
	return d
}

// judgeDensities returns a radio's highest of each quantity in each exposure condition.
func (p *Plan) judgeDensities(r *radio, j *judgement) (highest []Density) {
	if r.edgesMHz[1] <= exposure.MaxSARFreqMHz {
		return nil
	}
	var lacking []string
	for row := range r.allRows {
		if row.state == excluded || row.state == unneeded || row.position.isCheck {
			continue
		}
		d, limit := row.density(), row.densityLimit()
		j.rests(limit.Unconfirmed)
		i := slices.IndexFunc(highest, func(o Density) bool { return o.Exposure == d.Exposure && o.Quantity == d.Quantity })
		switch {
		case d.Quantity == "" && limit.Quantity == exposure.IPD && row.test.FreqMHz > exposure.MaxSARFreqMHz && row.state != blocked:
			lacking = append(lacking, row.series.position.near.Position)
		case d.Quantity == "":
		case i < 0:
			highest = append(highest, d)
		case d.WM2/d.LimitWM2 > highest[i].WM2/highest[i].LimitWM2:
			highest[i] = d
		}
	}
	if lacking != nil {
		j.incomplete(CodeDensityMissing, "%s: above 6 GHz the FCC limits the incident power density, which this bench cannot measure; "+
			"give the radio's incident_density for: %s", r.name(), strings.Join(distinct(lacking), ", "))
	}
	for _, d := range highest {
		switch {
		case !d.Met:
			j.fail("%s: %s", d.Name(), d.Reason)
		case d.Quantity == exposure.APD:
			j.notice("reductions and sums take an absorbed power density as the SAR with the same share of its limit, where that is higher")
		default:
			j.noticeOn(r.Name, "its incident power density was not measured on this bench, but given by the campaign")
		}
		if d.Quantity == exposure.IPD && d.FreqMHz <= exposure.MaxScanFreqMHz && len(p.combinations) > 0 {
			j.rests([]string{"under the FCC's rules, a radio from 6 to 10 GHz counts in sums by its SAR"})
		}
	}
	return highest
}

func (r *row) importedTerm() Term {
	d := r.density()
	return Term{Test: r.test, SAR: d.WM2 / d.LimitWM2 * r.limit().SAR, Basis: BasisDensity,
		Reason: fmt.Sprintf("%.4g of %.4g W/m² incident, as the same share of the SAR limit", d.WM2, d.LimitWM2)}
}

// isDensity reports whether a term is a power density, or may prove to be one. Against a limit over 10 g it always is.
func (t term) isDensity() bool {
	if t.row == nil || t.Basis == BasisDensity {
		return t.row != nil
	}
	return t.row.densityLimit().Quantity == exposure.APD &&
		(t.row.limit().Metric() == exposure.SAR10g || t.row.valid() && t.row.reported() > t.row.reportedSAR())
}

// settleWithDensity is for a total exposure ratio over 1. Neither the separation of peaks nor a volume scan can lower a density.
func (s *search) settleWithDensity(terms []term, sum *Sum) {
	sum.Status = SumOpen
	isGuess := func(t term) bool { return t.row != nil && t.Basis != BasisMeasured && t.Basis != BasisDensity }
	if i := slices.IndexFunc(terms, isGuess); i >= 0 {
		s.measureInstead(terms[i], sum)
		return
	}
	sum.Reason += "; with a power density in the sum, the regulator decides such a case"
}

// demandSixGHzChannels asks for the channels nearest to the five that the FCC wants.
func (s *series) demandSixGHzChannels(settled bool) {
	byFreq := func(a, b *row) int { return cmp.Compare(a.test.FreqMHz, b.test.FreqMHz) }
	lowMHz, highMHz := slices.MinFunc(s.rows, byFreq).test.FreqMHz, slices.MaxFunc(s.rows, byFreq).test.FreqMHz
	if highMHz <= exposure.MaxSARFreqMHz {
		return
	}
	rows := slices.Clone(s.rows)
	for _, freqMHz := range exposure.SixGHzChannels(lowMHz, highMHz) {
		if len(rows) == 0 {
			return
		}
		nearest := slices.MinFunc(rows, func(a, b *row) int {
			return cmp.Compare(math.Abs(a.test.FreqMHz-freqMHz), math.Abs(b.test.FreqMHz-freqMHz))
		})
		rows = slices.DeleteFunc(rows, func(o *row) bool { return o == nearest })
		if nearest.state == reduced {
			nearest.follow(exposure.AcrossSixGHz(settled))
		}
	}
}
