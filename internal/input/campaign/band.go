package campaign

import (
	"strings"

	"sard/exposure"
	"sard/internal/base/problem"
)

// BandOf returns a radio's band: that of band_mhz, or else that of its name in the region of the rules.
// It has no parts if the radio gives neither.
func (c *Campaign) BandOf(r *Radio) exposure.BandPlan {
	plan, named := r.Technology.BandPlan(r.Band, c.Rules.Set().Region)
	if r.isNamedBand() {
		return plan
	}
	if r.Band == "" || !named {
		plan = exposure.BandPlan{Numbering: r.Band}
	}
	// The gaps of a band that a region has split hold for any radio that stays within it.
	var parts [][2]float64
	if len(plan.PartsMHz) > 1 && r.BandMHz[0] >= plan.EdgesMHz()[0] && r.BandMHz[1] <= plan.EdgesMHz()[1] {
		for _, part := range plan.PartsMHz {
			if low, high := max(part[0], r.BandMHz[0]), min(part[1], r.BandMHz[1]); low < high {
				parts = append(parts, [2]float64{low, high})
			}
		}
	}
	plan.PartsMHz, plan.WidthsMHz = parts, [2]float64{}
	if len(parts) < 2 {
		plan.PartsMHz = [][2]float64{r.BandMHz}
	}
	return plan
}

// isNamedBand reports whether the radio leaves its edges, and with them its usual channels and bandwidth, to its band's name.
func (r *Radio) isNamedBand() bool { return r.BandMHz == [2]float64{} }

func (c *Campaign) validateBand(r *Radio) error {
	var l problem.List
	var names []string
	for _, plan := range r.Technology.BandPlans(c.Rules.Set().Region) {
		names = append(names, plan.Name)
	}
	switch {
	case !r.isNamedBand():
		for i, mhz := range r.BandMHz {
			inRange(&l, problem.Index("band_mhz", i), mhz, 0.01, 300_000, "in MHz")
		}
		l.Require(r.BandMHz[0] <= r.BandMHz[1], "band_mhz", "give the lower edge first")
	case c.BandOf(r).PartsMHz != nil:
	case r.Band == "" || names == nil:
		l.Add("band_mhz", "missing; give the band's edges, or a technology and its band")
	default:
		l.Add("band", "sard knows no %s band %q; give band_mhz, or one of %s", r.Technology, r.Band, strings.Join(names, ", "))
	}
	return l.Err()
}
