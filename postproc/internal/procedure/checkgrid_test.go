package procedure

import (
	"math"
	"slices"
	"strings"
	"testing"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

func TestCheckGridFindsEachBreachFromThePosesAlone(t *testing.T) {
	c := plain()
	c.FreqMHz = 2450
	spec := specFor(c, Smart)
	o := bench{sar: c.SAR, noise: 1}.run(t, spec)
	o.mustStand(t, c, 2)
	centre := o.Centre1gMM
	for _, v := range []struct {
		want    string
		purpose record.Purpose
		// change moves a pose, and reports whether it was read at all.
		change func(*geometry.Sample) bool
	}{
		{"no complete area scan", record.PurposeArea, func(s *geometry.Sample) bool { return s.X < 70 }},
		{"no complete area scan", record.PurposeArea, func(s *geometry.Sample) bool { return math.Hypot(s.X+75, s.Y) > 1 }},
		{"the area scan's step", record.PurposeArea, func(s *geometry.Sample) bool { s.Y *= 1.1; return true }},
		{"the area scan lies", record.PurposeArea, func(s *geometry.Sample) bool { s.Z += 1.5; return true }},
		{"no complete zoom scan", record.PurposeZoom, func(s *geometry.Sample) bool { s.X += 8; return true }},
		{"no complete zoom scan", record.PurposeZoom, func(s *geometry.Sample) bool { return s.Z > 2 || field.Distance(s.XY(), centre) > 5 }},
		{"the zoom's step", record.PurposeZoom, func(s *geometry.Sample) bool { s.X += 0.15 * (s.X - centre[0]); return true }},
		{"the zoom spans 27.0 mm,", record.PurposeZoom, func(s *geometry.Sample) bool { s.Y -= 0.1 * (s.Y - centre[1]); return true }},
		{"the zoom starts", record.PurposeZoom, func(s *geometry.Sample) bool { s.Z += 4; return true }},
		{"in depth", record.PurposeZoom, func(s *geometry.Sample) bool { return s.Z < 30 }},
		{"too far apart", record.PurposeZoom, func(s *geometry.Sample) bool { return s.Z < 8 || s.Z > 15 }},
	} {
		scans := slices.Clone(o.scans)
		for i, scan := range o.scans {
			scans[i].Samples = nil
			for _, s := range scan.Samples {
				if scan.Purpose != v.purpose || v.change(&s) {
					scans[i].Samples = append(scans[i].Samples, s)
				}
			}
		}
		mustBreach(t, CheckGrid(spec, scans, o.Measurement), v.want)
	}
	spec.ReportScale = 3
	mustBreach(t, CheckGrid(spec, o.scans, o.Measurement), "the zoom's step is 7.5 mm, over 5 mm")
}

func mustBreach(t *testing.T, found []record.Finding, text string) {
	t.Helper()
	if len(found) == 0 || found[0].Code != codeGrid || found[0].Severity != record.SeverityInvalid || !strings.Contains(found[0].Text, text) {
		t.Errorf("the findings are %v, want %q", found, text)
	}
}

func TestADeviceSmallerThanTheStepSetsIt(t *testing.T) {
	c := plain().Shifted(-12, 7)
	c.OutlineMM = [2]float64{9, 40}
	o := measure(t, c, Smart)
	o.mustStand(t, c, 1)
	area := o.scansFor(record.PurposeArea)[0].Points
	if g, _ := gridOf(area); g.step(0) > 9 || !slices.ContainsFunc(area, func(p record.Point) bool { return math.Abs(p[0]) <= 4.5 && math.Abs(p[1]) <= 20 }) {
		t.Errorf("the lines are at %v", g.lines)
	}
}
