package world

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sard/internal/plan"
	"sard/record"
)

var plans = flag.Int("plans", 2000, "how many worlds to take through the planner alone")

func TestWorldsThroughThePlanner(t *testing.T) {
	tally := newTally(t, false)
	for seed := *firstSeed; seed < *firstSeed+int64(*plans); seed++ {
		w := generate(seed, false, *onlyTrouble)
		tally.add(w, w.plan())
	}
	tally.finish()
}

// plan answers the planner's steps as a faultless bench would.
func (w *world) plan() (o outcome) {
	const maxSteps = 20_000
	c, err := w.file.parse()
	if err != nil {
		o.refuse(err)
		return o
	}
	verified := w.chance(0.8)
	p, err := plan.New(c, plan.Options{HasMeter: true, AreaEstimateVerified: func(float64) bool { return verified }})
	if err != nil {
		o.refuse(err)
		return o
	}
	for range maxSteps {
		step := p.Next()
		if v := step.Verdict; v != nil {
			o.conclude(v.Outcome, v.Scope == record.ScopeFull, v.Reasons)
			if *showAll {
				w.tellAssessment(p.Assess())
			}
			return o
		}
		w.answer(p, step)
	}
	o.ending = incomplete
	o.breach("no verdict after %d steps", maxSteps)
	return o
}

func (w *world) tellAssessment(a plan.Assessment) {
	for _, row := range a.Tests {
		w.tell("%s: %s %.3g; %s", row.Name(), row.Status, row.Reported, row.Reason)
	}
	for _, sum := range a.Simultaneous {
		w.tell("%v, %s %s: %s; %s", sum.Radios, sum.Exposure, sum.Position, sum.Status, sum.Reason)
	}
}

func (w *world) answer(p *plan.Plan, step plan.Step) {
	switch {
	case step.Power != nil:
		_, s, channel := w.transmitter(*step.Power)
		p.AddPower(*step.Power, s.conductedDBm[channel])
	case step.Result != nil:
		p.AddResult(*step.Result)
	case step.Task != nil:
		p.AddResult(p.Settle(*step.Task, w.measure(*step.Task)))
	case step.Volume != nil:
		p.AddVolume(p.SettleVolume(*step.Volume, w.measureVolume(*step.Volume)))
	case step.Coupling != nil:
		task, f := step.Coupling, w.fieldOf(step.Coupling.Task)
		sar := f.average([2]float64{task.Point[0], task.Point[1]}, 1)
		p.AddCoupling(record.Coupling{
			Test: task.Test, SeparationMM: task.Placement.SeparationMM, SAR: slices.Repeat([]float64{sar}, task.Readings),
		})
	}
}

// transmitter finds what the device does when it is asked for a signal.
func (w *world) transmitter(asked record.Signal) (r *radio, s *signal, channel int) {
	r = w.radios[slices.IndexFunc(w.radios, func(r *radio) bool { return r.name == asked.Radio })]
	s = r.signals[slices.IndexFunc(r.signals, func(s *signal) bool { return s.name == asked.Mode })]
	return r, s, r.channelAt(asked.FreqMHz)
}

// positionOf finds a position by its name, which may have more words after it. The longest match is the one meant.
func (w *world) positionOf(at record.Placement) (found *position) {
	for _, p := range w.positions {
		if strings.HasPrefix(at.Position, p.name) && (found == nil || len(p.name) > len(found.name)) {
			found = p
		}
	}
	if found == nil {
		panic(fmt.Sprintf("the oracle has no position %q: %v", at.Position, w))
	}
	return found
}

func (w *world) fieldOf(task plan.Task) field {
	r, s, channel := w.transmitter(task.Signal)
	p := w.positionOf(task.Placement)
	return r.fields[p].scaled(r.testedLevel(s, channel) * p.falloff(task.Placement.SeparationMM))
}

// measure zooms on each peak within 2 dB of the highest. It finds only the sources that the area scan covers,
// or else the one that the scan would grow towards.
func (w *world) measure(task plan.Task) (m record.Measurement) {
	const marginMM = 15
	f, at := w.fieldOf(task), task.Placement
	if len(f.lobes) == 0 || w.script.failHotScans && f.place == w.hot {
		return record.Measurement{Findings: []record.Finding{{Code: "no-signal", Severity: record.SeverityInvalid}}}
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
		}
	}
	slices.SortFunc(m.Zooms, func(a, b record.Zoom) int { return cmp.Compare(b.SAR1g, a.SAR1g) })
	m.SAR1g, m.PeakMM, m.Estimate1g, m.Estimate10g = m.Zooms[0].SAR1g, m.Zooms[0].PeakMM, m.Zooms[0].SAR1g, m.SAR10g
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
func (w *world) measureVolume(task plan.VolumeTask) (m record.Measurement) {
	var sum field
	var peaks []record.Point
	for _, part := range task.Parts {
		sum = sum.plus(w.fieldOf(part.Task).scaled(part.ReportScale))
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
