package plan

import (
	"cmp"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// gate is a step by which the results of other families may stand for one.
type gate struct {
	step    exposure.Step
	parents []*family
}

// groupModes makes the radio's families, and ties each to those that are tested before it.
func (r *radio) groupModes() {
	for _, c := range r.carriers {
		i := slices.IndexFunc(r.families, func(f *family) bool { return sameFamily(f.carriers[0].setting, c.setting) })
		if i < 0 {
			i, r.families = len(r.families), append(r.families, &family{radio: r, mode: c.setting.Mode, procedure: procedureOf(c.setting.Mode)})
		}
		r.families[i].carriers = append(r.families[i].carriers, c)
	}
	for _, f := range r.families {
		f.specifiedDBm = 10 * math.Log10(maxMW(f.carriers, (*carrier).averageMW))
		for _, c := range f.carriers {
			c.headroomDB = f.specifiedDBm - 10*math.Log10(c.averageMW())
		}
	}
	switch r.Technology {
	case exposure.WiFi:
		r.gateWiFi()
	case exposure.LTE:
		r.gateLTE()
	case exposure.WCDMA:
		for _, f := range r.families {
			if f.mode.Secondary {
				f.gateOn(exposure.WCDMASecondary, r.families[:1])
			}
		}
	}
}

func sameFamily(a, b *campaign.Setting) bool {
	return a == b || a.Mode.Allocation != "" && a.Mode.Allocation == b.Mode.Allocation &&
		a.Mode.Modulation == b.Mode.Modulation && a.BandwidthMHz == b.BandwidthMHz
}

func procedureOf(m campaign.Mode) exposure.Procedure {
	switch {
	case m.Modulation == campaign.DSSS:
		return exposure.WiFiDSSS
	case m.Modulation == campaign.OFDM:
		return exposure.WiFiOFDM
	case m.Allocation == campaign.FullRB:
		return exposure.LTEFull
	case m.Allocation != "":
		return exposure.LTEPartial
	}
	return exposure.AnyMode
}

func (f *family) gateOn(step exposure.Step, parents []*family) {
	if len(parents) > 0 {
		f.gates = append(f.gates, gate{step, parents})
	}
}

func (f *family) bandwidthMHz() float64 { return f.carriers[0].setting.BandwidthMHz }

func (r *radio) where(keep func(*family) bool) []*family {
	return slices.DeleteFunc(slices.Clone(r.families), func(f *family) bool { return !keep(f) })
}

func (r *radio) using(m campaign.Modulation) []*family {
	return r.where(func(f *family) bool { return f.mode.Modulation == m })
}

// gateWiFi takes the OFDM mode with the most power first, then the widest, then the first listed.
func (r *radio) gateWiFi() {
	slices.SortStableFunc(r.families, func(a, b *family) int {
		return cmp.Or(cmp.Compare(a.procedure, b.procedure), cmp.Compare(b.specifiedDBm, a.specifiedDBm), cmp.Compare(b.bandwidthMHz(), a.bandwidthMHz()))
	})
	dsss, ofdm := r.using(campaign.DSSS), r.using(campaign.OFDM)
	for i, f := range ofdm {
		f.gateOn(exposure.OFDMAfterDSSS, dsss)
		f.gateOn(exposure.FurtherOFDM, ofdm[:min(i, 1)])
	}
}

func (r *radio) gateLTE() {
	slices.SortStableFunc(r.families, func(a, b *family) int {
		// QPSK sorts after QAM, and is tested before it.
		return cmp.Or(cmp.Compare(b.mode.Modulation, a.mode.Modulation), cmp.Compare(b.bandwidthMHz(), a.bandwidthMHz()), cmp.Compare(a.procedure, b.procedure))
	})
	alike := func(a, b *family) bool {
		return a.mode.Modulation == b.mode.Modulation && a.bandwidthMHz() == b.bandwidthMHz()
	}
	baseline := r.where(func(f *family) bool { return f.mode.Modulation == campaign.QPSK && alike(f, r.families[0]) })
	for _, f := range r.families {
		if f.procedure != exposure.AnyMode && !slices.Contains(baseline, f) {
			f.gateOn(exposure.LTESecondary, baseline)
		}
		partial := r.where(func(o *family) bool { return o.procedure == exposure.LTEPartial && alike(f, o) })
		if f.procedure == exposure.LTEFull && len(partial) == 2 {
			f.gateOn(exposure.LTEFullAfterPartial, partial)
		}
	}
}

// pairUNIIBands lets the one of U-NII-1 and U-NII-2A that has more power on an antenna stand for the other.
func (p *Plan) pairUNIIBands() {
	within := func(r *radio, low, high float64) bool {
		return r.BandMHz[0] >= low && r.BandMHz[1] <= high && r.Antenna != "" && len(r.using(campaign.OFDM)) > 0 && r.leader == nil && r.follower == nil
	}
	for _, follower := range p.radios {
		i := slices.IndexFunc(p.radios, func(r *radio) bool { return within(r, 5250, 5350) && r.Antenna == follower.Antenna })
		if i < 0 || !within(follower, 5150, 5250) {
			continue
		}
		leader := p.radios[i]
		if follower.using(campaign.OFDM)[0].specifiedDBm > leader.using(campaign.OFDM)[0].specifiedDBm {
			leader, follower = follower, leader
		}
		leader.follower, follower.leader = follower, leader
		for _, f := range follower.using(campaign.OFDM) {
			f.gateOn(exposure.OtherUNIIBand, leader.using(campaign.OFDM)[:1])
		}
	}
}

func (g gate) isLTE() bool {
	return g.step == exposure.LTEFullAfterPartial || g.step == exposure.LTESecondary
}

// excessDB is how much more power f has than the gate's parents: as measured for LTE, where QAM
// and narrow bandwidths are held against the same allocation, and otherwise as specified.
func (g gate) excessDB(f *family) float64 {
	parents := g.parents
	if !g.isLTE() {
		// The highest result may be that of the weakest parent.
		return f.specifiedDBm - slices.MinFunc(parents, func(a, b *family) int { return cmp.Compare(a.specifiedDBm, b.specifiedDBm) }).specifiedDBm
	}
	if i := slices.IndexFunc(parents, func(o *family) bool { return o.mode.Allocation == f.mode.Allocation }); g.step == exposure.LTESecondary && i >= 0 {
		parents = parents[i : i+1]
	}
	strongest := func(families ...*family) float64 {
		dBm := math.Inf(-1)
		for _, f := range families {
			for _, c := range f.carriers {
				dBm = max(dBm, c.powerDBm)
			}
		}
		return dBm
	}
	return strongest(f) - strongest(parents...)
}
