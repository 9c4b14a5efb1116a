package report

import (
	"cmp"
	"fmt"
	"slices"

	"sard/internal/base/group"
	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/record"
)

// board is the highest reported SAR of each radio in each exposure condition.
type board struct {
	Heads   []column
	Lines   []boardLine
	HasBars bool
	// Subject heads the names of the lines.
	Subject string
}

type boardLine struct {
	Name, Class string
	// kind is what the first page gathers a radio under.
	kind   string
	Gauges []gauge
	// Across stands for the gauges of a radio that is not judged on SAR.
	Across *gauge
}

// gauge is a value against its limit, or a word on why there is none.
type gauge struct {
	Value, Detail string
	// Share is the value over its limit.
	Share float64
	Over  bool
	Plot  int
	// lacking counts the tests that are invalid or not made.
	lacking int
}

// Percent is the length of the bar, on which the limit stands at 80.
func (g gauge) Percent() string { return fixedText(min(100, max(0.5, 80*g.Share)), 1) }

// maxRadiosOnFirstPage each have a line there. With more, it has one for each class of them.
const maxRadiosOnFirstPage = 10

// firstBoard keeps the first page to one page.
func (d *document) firstBoard() board {
	b := d.board()
	if len(d.campaign.Radios) <= maxRadiosOnFirstPage {
		return b
	}
	all := b.Lines
	b.Subject, b.Lines = cmp.Or(when(d.campaign.Rules.IsFCC(), "Equipment class"), "Technology"), nil
	for _, lines := range group.By(all, func(l boardLine) string { return cmp.Or(l.kind, l.Name) }) {
		merged := boardLine{Name: cmp.Or(lines[0].kind, lines[0].Name), Across: lines[0].Across}
		for i := range lines[0].Gauges {
			merged.Gauges = append(merged.Gauges, worstGauge(lines, i))
		}
		b.Lines = append(b.Lines, merged)
	}
	return b
}

// worstGauge is the highest of a column, with its radio's name. It keeps any word of a gap in the others.
func worstGauge(lines []boardLine, column int) gauge {
	top := slices.MaxFunc(lines, func(a, b boardLine) int {
		g, h := a.Gauges[column], b.Gauges[column]
		return cmp.Or(cmp.Compare(g.Share, h.Share), cmp.Compare(g.lacking, h.lacking), cmp.Compare(len(g.Detail), len(h.Detail)))
	})
	g, others := top.Gauges[column], 0
	for _, l := range lines {
		others += l.Gauges[column].lacking
	}
	others -= g.lacking
	g.Detail = join("; ", join(", ", when(g.Value != "" && top.kind != "", top.Name), g.Detail),
		when(others > 0, count(others, "test")+" of other radios invalid or not made"))
	return g
}

func (d *document) board() (b board) {
	a := d.Assessment
	b.Subject = "Radio"
	b.HasBars = len(a.Highest)+len(a.MPE)+len(a.Densities) > 0
	var exposures []campaign.Exposure
	for _, e := range campaign.Exposures() {
		if i := slices.IndexFunc(a.Tests, func(r plan.Row) bool { return r.Exposure == e }); i >= 0 {
			exposures = append(exposures, e)
			b.Heads = append(b.Heads, column{Head: string(e), Unit: fmt.Sprintf("limit %g W/kg, %d g", a.Tests[i].Limit, a.Tests[i].MassG)})
		}
	}
	if len(exposures) == 0 {
		b.Heads = []column{{Head: "power density"}}
	}
	for _, radio := range d.campaign.Radios {
		line := boardLine{Name: plain(radio.Name), Class: plain(d.equipmentClass(&radio))}
		if own := slices.DeleteFunc(slices.Clone(a.MPE), func(m plan.MPEResult) bool { return m.Radio != radio.Name }); len(own) > 0 {
			line.Across = new(densityGauge(slices.MaxFunc(own, func(a, b plan.MPEResult) int { return cmp.Compare(a.Ratio, b.Ratio) })))
		} else {
			line.kind = cmp.Or(line.Class, technologyNames[radio.Technology], "Other")
			for _, e := range exposures {
				line.Gauges = append(line.Gauges, d.radioGauge(radio.Name, e))
			}
		}
		b.Lines = append(b.Lines, line)
		if density := d.nearDensityLine(radio.Name, exposures); density.Name != "" {
			b.Lines = append(b.Lines, density)
		}
	}
	line := boardLine{Name: "Simultaneous"}
	for _, e := range exposures {
		line.Gauges = append(line.Gauges, d.sumGauge(e))
	}
	if slices.ContainsFunc(line.Gauges, func(g gauge) bool { return g != gauge{} }) {
		b.Lines = append(b.Lines, line)
	}
	if len(a.TimeAveraging) > 0 {
		b.Lines = append(b.Lines, boardLine{Name: "Averaged over time", Across: new(d.averagingGauge())})
	}
	return b
}

// nearDensityLine shows a radio's highest power density above 6 GHz. It has no name if there is none.
func (d *document) nearDensityLine(radio string, exposures []campaign.Exposure) (line boardLine) {
	for _, e := range exposures {
		var g gauge
		for _, v := range d.Assessment.Densities {
			if v.Radio == radio && v.Exposure == e && v.WM2/v.LimitWM2 > g.Share {
				line.Name = plain(radio + ", power density")
				g = gauge{Value: sarAgainst(v.WM2, v.LimitWM2) + " W/m²", Share: v.WM2 / v.LimitWM2, Over: !v.Met,
					Detail: fmt.Sprintf("%s; limit %.3g W/m²", cmp.Or(when(v.Source != "", "incident, from another system"), "absorbed"), v.LimitWM2)}
			}
		}
		line.Gauges = append(line.Gauges, g)
	}
	return line
}

func densityGauge(m plan.MPEResult) gauge {
	if !m.Applies {
		return gauge{Detail: "its power density cannot be judged"}
	}
	return gauge{Value: fmt.Sprintf("%.3g mW/cm²", m.DensityMWCM2), Share: m.Ratio, Over: !m.Compliant,
		Detail: fmt.Sprintf("power density at %g mm; limit %.3g mW/cm²", m.DistanceMM, m.LimitMWCM2)}
}

func (d *document) radioGauge(radio string, e campaign.Exposure) (g gauge) {
	var statuses []record.Status
	lacking := 0
	for _, r := range d.Assessment.Tests {
		if r.Radio != radio || r.Exposure != e {
			continue
		}
		if r.Status == record.StatusInvalid || r.Status == plan.StatusPending {
			lacking++
		} else if r.Status != plan.StatusConditional && !slices.Contains(statuses, r.Status) {
			statuses = append(statuses, r.Status)
		}
	}
	gap := when(lacking > 0, count(lacking, "test")+" invalid or not made")
	isOther := func(h plan.Highest) bool { return h.Radio != radio || h.Exposure != e }
	byAntenna := slices.DeleteFunc(slices.Clone(d.Assessment.Highest), isOther)
	if len(byAntenna) == 0 {
		return gauge{Detail: cmp.Or(gap, join(" and ", statuses...)), lacking: lacking}
	}
	h := slices.MaxFunc(byAntenna, func(a, b plan.Highest) int { return cmp.Compare(a.Reported, b.Reported) })
	return gauge{Value: sarAgainst(h.Reported, h.Limit), Share: h.Reported / h.Limit,
		Over: h.Reported > h.Limit, Plot: d.plotLink(h.Test).Plot, lacking: lacking,
		Detail: plain(join("; ",
			fmt.Sprintf("%s, ch.\u00a0%d", h.Position, h.Channel), when(len(byAntenna) > 1, "antenna "+h.Antenna),
			when(d.rows[h.Test].Status == record.StatusEstimated, "estimated"), when(d.rows[h.Test].BelowDetection, "upper bound"), gap))}
}

var gravity = map[plan.SumStatus]int{plan.SumOpen: 1, plan.SumOver: 2}

// sumGauge shows the worst case of simultaneous transmission in an exposure condition. A sum over the limit that is met by
// the separation of its peaks is no SAR that anyone is exposed to, so it is counted, and not shown as the value.
func (d *document) sumGauge(e campaign.Exposure) gauge {
	sums := slices.DeleteFunc(slices.Clone(d.Assessment.Simultaneous), func(s plan.Sum) bool { return s.Exposure != e })
	all := len(sums)
	sums = slices.DeleteFunc(sums, isMetApart)
	apart := when(len(sums) < all, count(all-len(sums), "case")+" met by peak separation")
	if len(sums) == 0 {
		return gauge{Detail: apart}
	}
	s := slices.MaxFunc(sums, func(a, b plan.Sum) int {
		return cmp.Or(cmp.Compare(gravity[a.Status], gravity[b.Status]), cmp.Compare(combined(a), combined(b)))
	})
	value := combined(s)
	detail := plain(join("; ", together(s), when(s.Status == plan.SumOpen, "not settled"), when(s.Volume != nil, "volume scan"), apart))
	if !isSummed(s) {
		return gauge{Detail: detail}
	}
	return gauge{Value: sarAgainst(value, s.Limit), Share: value / s.Limit, Over: s.Status == plan.SumOver, Detail: detail}
}

// isMetApart reports whether a case is met though its radios together come to more than the limit.
func isMetApart(s plan.Sum) bool {
	return s.Status == plan.SumMet && s.Limit > 0 && combined(s) > s.Limit
}

// combined is the SAR of radios together: their volume scan's if it stands, and else their sum.
func combined(s plan.Sum) float64 {
	if s.Volume == nil || s.Status == plan.SumOpen {
		return s.SAR
	}
	return s.VolumeSAR
}
