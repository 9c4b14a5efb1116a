package world

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/internal/plan"
	"sard/record"
)

// idealBench answers the planner's steps with the world's true values.
type idealBench struct {
	*world
	// detectionSAR is the least that it can tell from the noise.
	detectionSAR float64
	scans        []scan
}

// scan is a test that was made, and its SAR relative to the limit.
type scan struct {
	record.Test
	share float64
}

var invalidScan = record.Measurement{Findings: []record.Finding{{Code: "no-signal", Severity: record.SeverityInvalid}}}

func (b *idealBench) answer(p *plan.Plan, step plan.Step) {
	switch {
	case step.Power != nil:
		_, s, channel := b.transmitter(*step.Power)
		p.AddPower(*step.Power, s.conductedDBm[channel])
	case step.Result != nil:
		p.AddResult(*step.Result)
	case step.Task != nil:
		b.scan(p, *step.Task)
	case step.Volume != nil:
		p.AddVolume(p.SettleVolume(*step.Volume, b.measureVolume(*step.Volume)))
	case step.Coupling != nil:
		task, f := step.Coupling, b.fieldOf(step.Coupling.Task)
		sar := f.average([2]float64{task.Point[0], task.Point[1]}, 1)
		p.AddCoupling(record.Coupling{
			Test: task.Test, SeparationMM: task.Placement.SeparationMM, SAR: slices.Repeat([]float64{sar}, task.Readings),
		})
	}
}

func (b *idealBench) scan(p *plan.Plan, task plan.Task) {
	place := b.fieldOf(task).place
	b.script.outage.begin(len(b.scans), place.sameSetup(b.hot), pathName(task))
	m := b.measure(task)
	p.AddResult(p.Settle(task, m))
	share := m.SAR1g / place.limit
	if place.cubeMM == side10g {
		share = m.SAR10g / place.limit
	}
	b.scans = append(b.scans, scan{task.Test, share})
	if b.script.outage.advance() {
		p.Refresh(true)
	}
}

// checkRepeats holds a pass against KDB 865664: from half the limit on, the highest test of a frequency band is repeated.
func (b *idealBench) checkRepeats(o *outcome) {
	const bandWidth = 0.2
	if !b.inUSA() || b.occupational || b.hasSensor() {
		return
	}
	for _, first := range b.scans {
		if first.share > 0.501 && !slices.ContainsFunc(b.scans, func(s scan) bool {
			return s.Repeat > 0 && math.Abs(s.FreqMHz/first.FreqMHz-1) < bandWidth && s.share > 0.999*first.share
		}) {
			o.breach("no repeat stands for %s, at %.2f of the limit", first.Name(), first.share)
			return
		}
	}
}

// transmitter finds what the device does when it is asked for a signal.
func (w *world) transmitter(asked record.Signal) (r *radio, s *signal, channel int) {
	r = w.radios[slices.IndexFunc(w.radios, func(r *radio) bool {
		return r.name == asked.Radio && (asked.Antenna == "" || asked.Antenna == r.antenna)
	})]
	signals := r.signalsIn(asked.State)
	s = signals[slices.IndexFunc(signals, func(s *signal) bool { return s.name == asked.Mode })]
	return r, s, r.channelAt(asked.FreqMHz)
}

// positionOf finds a position by how the device lies, whatever its name: that of the same side at the most similar distance.
func (w *world) positionOf(r *radio, at record.Placement) (found *position) {
	misfit := func(p *position) float64 {
		if _, radiates := r.fields[p]; !radiates {
			return math.Inf(1)
		}
		return math.Abs(p.separationMM - at.SeparationMM)
	}
	for _, p := range w.positions {
		onSide := p.side == at.Face && cmp.Or(p.phantom, "flat") == at.Phantom && (p.accessory != "") == strings.HasPrefix(at.Accessory, "clip")
		if onSide && (found == nil || misfit(p) < misfit(found)) {
			found = p
		}
	}
	if found == nil {
		panic(fmt.Sprintf("the oracle has no position %+v: %v", at, w))
	}
	return found
}

func (w *world) fieldOf(task plan.Task) field {
	r, s, channel := w.transmitter(task.Signal)
	if strings.Contains(task.Placement.Position, "signal check") {
		return r.atAntenna(task.Placement.Face).scaled(r.testedLevel(s, channel))
	}
	p, level := w.positionOf(r, task.Placement), r.testedLevel(s, channel)
	for _, spare := range w.sparesFor(r, p) {
		if strings.HasSuffix(task.Placement.Accessory, spare.name) {
			level *= spare.gain
		}
	}
	return field{r.fields[p].lobes, p}.scaled(level * r.falloff(p, task.Placement.SeparationMM))
}

// measure zooms on each peak within 2 dB of the highest. It finds only the sources that the area scan covers,
// or else the one that the scan would grow towards.
func (b *idealBench) measure(task plan.Task) (m record.Measurement) {
	const marginMM = 15
	f, at := b.fieldOf(task), task.Placement
	if len(f.lobes) == 0 || b.script.failHotScans && f.place.sameSetup(b.hot) {
		return invalidScan
	}
	if b.isOut(task) {
		return b.scanInOutage(task)
	}
	seen := slices.DeleteFunc(slices.Clone(f.lobes), func(l lobe) bool {
		return math.Abs(l.at[0]) > at.OutlineMM[0]/2+marginMM || math.Abs(l.at[1]) > at.OutlineMM[1]/2+marginMM
	})
	if len(seen) == 0 {
		seen = f.lobes[:1]
	}
	for _, l := range seen {
		top := f.climb(l.at, side1g)
		peak := record.Point{top.at[0] + at.CentreMM[0], top.at[1] + at.CentreMM[1]}
		if !slices.ContainsFunc(m.Zooms, func(z record.Zoom) bool { return math.Hypot(z.PeakMM[0]-peak[0], z.PeakMM[1]-peak[1]) < 3 }) {
			m.Zooms = append(m.Zooms, record.Zoom{SAR1g: top.sar, SAR10g: f.climb(top.at, side10g).sar, PeakMM: peak})
			m.SAR10g = max(m.SAR10g, m.Zooms[len(m.Zooms)-1].SAR10g)
			if task.Signal.FreqMHz > 6000 {
				m.SAR8g = max(m.SAR8g, f.climb(top.at, side8g).sar)
			}
		}
	}
	slices.SortFunc(m.Zooms, func(a, b record.Zoom) int { return cmp.Compare(b.SAR1g, a.SAR1g) })
	m.SAR1g, m.PeakMM, m.Estimate1g, m.Estimate10g = m.Zooms[0].SAR1g, m.Zooms[0].PeakMM, m.Zooms[0].SAR1g, m.SAR10g
	if m.SAR1g < b.detectionSAR {
		return b.silentScan(task)
	}
	isLobe := func(z record.Zoom) bool { return z.SAR1g < fromDB(-2)*m.SAR1g && z.SAR10g < 0.8*m.SAR10g }
	for _, z := range m.Zooms {
		if isLobe(z) {
			m.Lobes = append(m.Lobes, record.Lobe{AtMM: [2]float64(z.PeakMM[:2]), Share: z.SAR1g / m.SAR1g})
		}
	}
	m.Zooms = slices.DeleteFunc(m.Zooms, isLobe)
	maySkip := m.SAR1g <= task.SkipZoomBelow1g || m.SAR1g >= task.SkipZoomWithin1g[0] && m.SAR1g <= task.SkipZoomWithin1g[1]
	if maySkip && len(m.Zooms) == 1 {
		m.Estimated, m.Zooms = true, nil
	}
	return m
}

// measureVolume finds only the maxima of the sum that lie at the peaks which the task names.
func (b *idealBench) measureVolume(task plan.VolumeTask) (m record.Measurement) {
	var sum field
	var peaks []record.Point
	for _, part := range task.Parts {
		if b.isOut(part.Task) {
			return invalidScan
		}
		part.Placement = task.Placement
		sum = sum.plus(b.fieldOf(part.Task).scaled(part.ReportScale))
		peaks = append(append(peaks, part.PeakMM), part.OtherPeaksMM...)
	}
	for _, peak := range peaks {
		from := [2]float64{peak[0] - task.Placement.CentreMM[0], peak[1] - task.Placement.CentreMM[1]}
		if top := sum.climb(from, side1g); top.sar > m.SAR1g {
			m.SAR1g, m.PeakMM = top.sar, record.Point{top.at[0] + task.Placement.CentreMM[0], top.at[1] + task.Placement.CentreMM[1]}
		}
		m.SAR10g = max(m.SAR10g, sum.climb(from, side10g).sar)
	}
	return m
}
