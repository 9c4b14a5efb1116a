package postproc

import (
	"math"
	"slices"

	"sard/internal/base/geometry"
	"sard/internal/plan"
	"sard/postproc/internal/procedure"
	"sard/record"
)

// volume scans each transmitter on one grid, and then averages their sum.
func (j *campaignJob) volume(task plan.VolumeTask) record.Body {
	var specs []procedure.Spec
	var peaks []record.Point
	for _, part := range task.Parts {
		c, findings := j.run.fitness(task.Placement.Phantom, part.Signal)
		if c == nil || voided(j.run.softened(findings)) {
			return j.settleVolume(task, record.Measurement{Findings: findings}, 0)
		}
		specs = append(specs, j.forTask(j.run.spec(volumeSubject(task, part), c), part.Task))
		peaks = slices.Concat(peaks, []record.Point{part.PeakMM}, part.OtherPeaksMM)
	}
	grid := procedure.VolumeRequest(specs, peaks)
	var scans []procedure.VolumeScan
	points := 0
	for i, part := range task.Parts {
		scan := procedure.VolumeScan{Spec: specs[i], Scale: specs[i].ReportScale}
		if alone := j.inputs[j.standing[part.Test]].Result; alone != nil && alone.Measurement != nil {
			scan.Alone1g = alone.Measurement.SAR1g * part.ReportScale * j.dutyAdjustment(part.Test) / scan.Scale
		}
		p := j.run.advance(volumeSubject(task, part), func(_ procedure.Spec, done []procedure.Scan) procedure.Step {
			// Judged alone first, so that a bad part is the one that is scanned again.
			return procedure.VolumeStep(&scan, grid, done)
		})
		if p.order != nil {
			return record.Body{Order: p.order}
		}
		points += p.points
		if voided(p.measurement.Findings) {
			return j.settleVolume(task, p.measurement, points)
		}
		scans = append(scans, scan)
	}
	return j.settleVolume(task, procedure.SumVolumes(scans), points)
}

func volumeSubject(task plan.VolumeTask, part plan.VolumePart) subject {
	s := subjectOf(part.Task, record.StudyVolume)
	s.placement = &task.Placement
	return s
}

func (j *campaignJob) settleVolume(task plan.VolumeTask, m record.Measurement, points int) record.Body {
	volume := j.plan.SettleVolume(task, m)
	volume.Points = points
	return record.Body{Volume: &volume}
}

// coupling takes the single-point readings of KDB 447498 5.2.4 at one separation.
func (j *campaignJob) coupling(task plan.CouplingTask) record.Body {
	p := j.run.advance(subjectOf(task.Task, record.StudyCoupling), func(spec procedure.Spec, done []procedure.Scan) procedure.Step {
		step := atOnePoint(task.Point, task.Readings)(spec, done)
		// A transmitter that is off would pass for a field that has halved, which ends the test.
		if step.Measurement != nil && withinNoise(done[0].Samples) {
			step.Measurement.Findings = []record.Finding{
				finding(record.SeverityRetest, "no-signal", "the readings are within the noise; check that the device transmits"),
			}
		}
		return step
	})
	if p.order != nil {
		return record.Body{Order: p.order}
	}
	coupling := &record.Coupling{Test: task.Test, SeparationMM: task.Placement.SeparationMM}
	if !voided(p.measurement.Findings) {
		coupling.SAR = sarOf(p.scans)
	}
	return record.Body{Coupling: coupling}
}

// withinNoise reports whether the mean of readings at one point is under four standard errors.
func withinNoise(samples []geometry.Sample) bool {
	var sum, sigma float64
	for _, s := range samples {
		sum, sigma = sum+s.SAR, math.Hypot(sigma, s.Sigma)
	}
	return sum < 4*sigma
}
