package plan

import (
	"cmp"
	"slices"
	"strings"

	"sard/record"
)

// VolumeTask asks for one enlarged zoom scan of each part on a common grid. Each field is
// multiplied by its ReportScale, and the sum is averaged.
type VolumeTask struct {
	Placement record.Placement
	Parts     []VolumePart
}

// VolumePart is one transmitter of a volume scan, with the peaks that the grid must hold.
type VolumePart struct {
	Task
	PeakMM record.Point
	// OtherPeaksMM are the lesser peaks that could hold the highest sum.
	OtherPeaksMM []record.Point
}

func (t VolumeTask) tests() (tests []record.Test) {
	for _, part := range t.Parts {
		tests = append(tests, part.Test)
	}
	return tests
}

// SettleVolume turns the averages of the scaled and summed fields into the record of a volume scan.
func (p *Plan) SettleVolume(task VolumeTask, m record.Measurement) record.Volume {
	why := faultOf(m)
	v := record.Volume{Tests: task.tests(), Status: record.StatusMeasured, Measurement: finite(m)}
	if why.exists() {
		v.Status, v.Code, v.Reason = record.StatusInvalid, why.code, why.text
	}
	return v
}

// AddVolume takes a volume scan, which replaces any earlier one of the same tests.
func (p *Plan) AddVolume(v record.Volume) {
	p.volumes = append(slices.DeleteFunc(p.volumes, func(o record.Volume) bool { return sameTests(o.Tests, v.Tests) }), v)
	for _, t := range v.Tests {
		if row := p.rows[t]; row != nil {
			p.at = row.position.index
			row.series.family.radio.touch()
		}
	}
}

func sameTests(a, b []record.Test) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(t record.Test) bool { return !slices.Contains(b, t) })
}

// placeOf is the position in which some tests of one side are added: the farthest, since a nearer test may stand for it.
func placeOf(rows []*row) *position {
	return slices.MaxFunc(rows, func(a, b *row) int {
		return cmp.Compare(a.series.position.SeparationMM, b.series.position.SeparationMM)
	}).series.position
}

// volumeTask scans some valid rows of one position together.
func volumeTask(rows []*row) (task VolumeTask, radios string) {
	task.Placement = placeOf(rows).Placement
	var names []string
	for _, r := range rows {
		names = append(names, r.series.family.radio.name())
		// The worst term may be a test with a headset, which the whole scan then takes on.
		if r.position.variant > 0 {
			task.Placement.Accessory = r.position.Accessory
		}
		if r.position.SeparationMM != r.series.position.SeparationMM { // a step of the coupling test
			task.Placement.SeparationMM = r.position.SeparationMM
		}
	}
	radios = strings.Join(names, " + ")
	for _, r := range rows {
		part := VolumePart{Task: r.task(cause{codeForSum, "KDB 447498 4.3.2: a volume scan of " + radios}), PeakMM: r.scan.Measurement.PeakMM}
		for _, zoom := range r.scan.Measurement.Zooms {
			if zoom.PeakMM != part.PeakMM {
				part.OtherPeaksMM = append(part.OtherPeaksMM, zoom.PeakMM)
			}
		}
		// A weak lobe matters only beside another radio's peak, which the grid holds anyway.
		const minLobeShare = 0.4
		for _, lobe := range r.scan.Measurement.Lobes {
			if lobe.Share >= minLobeShare {
				part.OtherPeaksMM = append(part.OtherPeaksMM, record.Point{lobe.AtMM[0], lobe.AtMM[1]})
			}
		}
		part.Placement = task.Placement
		task.Parts = append(task.Parts, part)
	}
	return task, radios
}

// settleByVolume judges a sum by the volume scan of the terms that are too close, or asks for that scan.
func (s *search) settleByVolume(terms, tooClose []term, sum *Sum) {
	rows, c := distinctRows(tooClose), s.combination
	task, radios := volumeTask(rows)
	i := slices.IndexFunc(s.plan.volumes, func(v record.Volume) bool { return sameTests(v.Tests, task.tests()) })
	if i < 0 {
		sum.Reason += "; " + radios + " need a volume scan"
		s.await(want{place: s.place, volume: &task}, sum)
		return
	}
	v := s.plan.volumes[i]
	sum.Volume = &v
	for _, t := range terms {
		if t.isSilent() {
			c.noise += t.SAR
		}
	}
	// The scan was made at steady power, and an overshoot adds no more than this anywhere.
	for _, r := range rows {
		c.noise += r.series.family.radio.overshoot * r.reported()
	}
	// Fields only add, so a sum well below one of its parts shows that a transmitter was off.
	const minShare = 0.8
	switch sar := measuredIn(s.place.limit.Metric(), &v.Measurement); {
	case !stands(v):
		sum.Reason += "; the volume scan is invalid: " + v.Reason
	case slices.ContainsFunc(rows, func(r *row) bool { return r.series.position == placeOf(rows) && sar < minShare*r.reported() }):
		sum.VolumeSAR = sar
		sum.Reason += "; the volume scan is over 20 % below a standalone result, so a transmitter was off or the device had moved"
	default:
		c.judgeVolume(v, s.place, sum)
	}
}

func stands(v record.Volume) bool {
	return v.Status == record.StatusMeasured && !v.Measurement.Screening
}

// failedVolume returns a volume scan of some of the choices that is over the limit by itself, or nil. No other scan can undo that.
func (s *search) failedVolume(choices [][]term) *record.Volume {
	terms := slices.Concat(choices...)
	isStranger := func(test record.Test) bool {
		r := s.plan.rows[test]
		return r == nil || !slices.ContainsFunc(terms, func(t term) bool {
			return t.row != nil && t.row.series.position == r.series.position && t.row.series.family.radio == r.series.family.radio &&
				t.row.test.State == test.State
		})
	}
	for i, v := range s.plan.volumes {
		if stands(v) && !s.condition.Sum([]float64{measuredIn(s.place.limit.Metric(), &v.Measurement)}, nil).Holds &&
			!slices.ContainsFunc(v.Tests, isStranger) {
			return &s.plan.volumes[i]
		}
	}
	return nil
}

// judgeVolume settles a sum by a valid volume scan.
func (c combination) judgeVolume(v record.Volume, place *position, sum *Sum) {
	sum.Volume, sum.VolumeSAR = &v, measuredIn(place.limit.Metric(), &v.Measurement)
	var radios []string
	for _, t := range v.Tests {
		radios = append(radios, t.Radio)
	}
	alone, mixed := c.condition.Sum([]float64{sum.VolumeSAR}, nil), c.condition.Sum([]float64{sum.VolumeSAR + c.noise}, c.mpeRatios)
	sum.Reason += "; by the volume scan of " + strings.Join(radios, " + ") + ", " + mixed.Reason
	switch {
	case !alone.Holds:
		sum.Status = SumOver
	case mixed.Holds:
		sum.Status = SumMet
	default:
		sum.Reason += ", which the regulator decides case by case"
	}
}
