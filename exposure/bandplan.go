package exposure

import (
	"cmp"
	"slices"
	"strings"
)

// Region is a market with its own allocations of spectrum.
type Region string

// The regions.
const (
	USA       Region = "usa"
	Canada    Region = "canada"
	Elsewhere Region = "" // the EU and India
)

// BandPlan is a band as a device's maker names it, in one region.
type BandPlan struct {
	Name string
	// Numbering is the name of the Band that numbers its channels.
	Numbering string
	// PartsMHz are its edges. It has several parts where a region has opened only some of it.
	PartsMHz [][2]float64
	// WidthsMHz are its narrowest and its usual widest channel, or zero where the technology has one width.
	WidthsMHz [2]float64
	TDD       bool
}

// EdgesMHz span all the parts.
func (b BandPlan) EdgesMHz() [2]float64 {
	return [2]float64{b.PartsMHz[0][0], b.PartsMHz[len(b.PartsMHz)-1][1]}
}

// allocations are the parts of a band by region. A region that is not listed has those of Elsewhere.
type allocations map[Region][][2]float64

// BandPlans lists the bands of the technology.
func (t Technology) BandPlans(region Region) (plans []BandPlan) {
	traits := t.Traits()
	for _, b := range traits.bands {
		if b.LowMHz > 0 { // NR's whole raster is no band
			plans = append(plans, BandPlan{b.Name, b.Name, [][2]float64{{b.LowMHz, b.HighMHz}}, traits.widthsMHz[b.Name], b.TDD})
		}
	}
	if traits.plans != nil {
		plans = slices.Clone(traits.plans)
	}
	for i, plan := range plans {
		for _, where := range []Region{Elsewhere, region} {
			if parts := traits.regional[plan.Name][where]; parts != nil {
				plans[i].PartsMHz = parts
			}
		}
		plans[i].PartsMHz = slices.Clone(plans[i].PartsMHz)
	}
	return plans
}

// BandPlan finds a band by any of its usual names, such as "25", "B25" or "Band 25".
func (t Technology) BandPlan(name string, region Region) (BandPlan, bool) {
	bare := func(name string) string {
		name = strings.ReplaceAll(strings.ToLower(name), " ", "")
		for _, prefix := range []string{string(t), "band", "b", "n"} {
			if rest := strings.TrimPrefix(name, prefix); rest != "" && (len(prefix) > 1 || rest[0] >= '0' && rest[0] <= '9') {
				name = rest
			}
		}
		return strings.TrimSuffix(strings.TrimSuffix(name, "ghz"), "mhz")
	}
	wanted := bare(cmp.Or(t.Traits().aliases[bare(name)], name))
	for _, plan := range t.BandPlans(region) {
		if bare(plan.Name) == wanted {
			return plan, true
		}
	}
	return BandPlan{}, false
}
