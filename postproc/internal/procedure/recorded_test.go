package procedure

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"sard/postproc/internal/field/fieldtest"
	"sard/record"
)

// recalibrated is the same scans, with SAR converted by another factor and another boundary correction.
func recalibrated(spec Spec, scans []Scan, factor float64) []Scan {
	scans = slices.Clone(scans)
	for i, scan := range scans {
		scans[i].Samples = slices.Clone(scan.Samples)
		for k, s := range scan.Samples {
			sar := s.SAR * factor * (1 + 0.02*math.Exp(-s.Z/1.3))
			scans[i].Samples[k].SAR, scans[i].Samples[k].Sigma = sar, spec.noise(sar, scan.IntegrationMS)
		}
	}
	return scans
}

func TestRecordedScansStandUnderAnotherCalibration(t *testing.T) {
	for i, c := range slices.Concat(fieldtest.Solver(t), fieldtest.Analytic(2450)) {
		c = jostled(c.Scaled(0.1+0.1*float64(i)), uint64(i))
		spec := specFor(c, []string{Smart, Fixed, Smart, Smart, Screen}[i%5])
		was := bench{sar: c.SAR, noise: 1, seed: uint64(i)}.run(t, spec)
		// The liquid was measured again too, which moves the depths that would be asked for.
		spec.ConductivitySM *= 1.04
		for _, factor := range []float64{0.85, 1.15} {
			scans := recalibrated(spec, was.scans, factor)
			step := Next(spec, scans)
			if step.Request != nil {
				t.Errorf("%s times %g: a %s scan is asked for: %s", c.Name, factor, step.Request.Purpose, step.Request.Reason)
				continue
			}
			now := trialRun{Measurement: *step.Measurement}
			now.Findings = append(now.Findings, CheckGrid(spec, scans, now.Measurement)...)
			if math.Abs(now.SAR1g/was.SAR1g/factor-1) > 0.015 || now.voidedBy() != "" {
				t.Errorf("%s times %g: %.4f from %.4f, with the findings %v", c.Name, factor, now.SAR1g, was.SAR1g, now.Findings)
			}
		}
	}
}

func TestScansThatWouldNotBeChosenNowAreUsed(t *testing.T) {
	c := plain()
	smart := specFor(c, Smart)
	elsewhere := bench{sar: c.Shifted(2.5, -2).SAR}.run(t, smart)
	for i, scan := range elsewhere.scans {
		for k, p := range scan.Points {
			elsewhere.scans[i].Samples[k].SAR = c.SAR(p[0], p[1], p[2])
		}
	}
	for name, v := range map[string]struct {
		trialRun
		now Spec
	}{
		"a zoom centred elsewhere":     {elsewhere, smart},
		"another strategy's scans":     {measure(t, c, Fixed), smart},
		"a zoom that may be left out":  {measure(t, c, Smart), maySkip(smart)},
		"scans that fixed never takes": {measure(t, c, Smart), specFor(c, Fixed)},
	} {
		o := bench{sar: c.SAR}.resume(t, v.now, v.trialRun)
		if o.mustStand(t, c, 0.5); len(o.scans) != len(v.scans) || o.Estimated {
			t.Errorf("%s: %d scans grew to %d; estimated %v", name, len(v.scans), len(o.scans), o.Estimated)
		}
	}
}

func TestOnlyWhatIsLackingIsAskedFor(t *testing.T) {
	c := plain()
	spec := specFor(c, Smart)
	estimated := bench{sar: c.SAR}.run(t, maySkip(spec))
	o := bench{sar: c.SAR}.resume(t, spec, estimated)
	o.mustStand(t, c, 0.5)
	var added []record.Purpose
	for _, scan := range o.scans[len(estimated.scans):] {
		added = append(added, scan.Purpose)
	}
	if added = slices.Compact(added); !estimated.Estimated || !slices.Equal(added, []record.Purpose{record.PurposeZoom, record.PurposeDrift}) {
		t.Errorf("the scans added to an estimate are %v", added)
	}
}

func TestATestThatOneStrategyBeganAnotherFinishes(t *testing.T) {
	c := jostled(fieldtest.Solver(t)[3].Scaled(0.5), 1)
	begun := measure(t, c, Fixed).scans
	for n := range begun {
		bench{sar: c.SAR}.resume(t, specFor(c, Smart), trialRun{scans: begun[:n]}).mustStand(t, c, 1)
	}
}

func TestScansThatAreNoGridVoidTheTest(t *testing.T) {
	spec, o := specFor(plain(), Smart), measure(t, plain(), Smart)
	for i, scan := range o.scans {
		if len(scan.Points) < 20 {
			continue
		}
		scans := slices.Clone(o.scans)
		scans[i].Points, scans[i].Samples = slices.Delete(slices.Clone(scan.Points), 9, 10), slices.Delete(slices.Clone(scan.Samples), 9, 10)
		if m := Next(spec, scans).Measurement; m == nil || (trialRun{Measurement: *m}).voidedBy() != codeBadData {
			t.Errorf("a %s scan with a hole gives %+v", scan.Purpose, m)
		}
	}
}

func TestNextIsAPureFunction(t *testing.T) {
	c := fieldtest.Analytic(1900)[2]
	spec := specFor(c, Smart)
	run := func() trialRun { return bench{sar: c.SAR, noise: 1}.run(t, spec) }
	o, untouched := run(), run()
	for n, scan := range o.scans {
		if got := Next(spec, o.scans[:n]).Request; !reflect.DeepEqual(*got, scan.Request) {
			t.Errorf("request %d differs when it is made again", n)
		}
	}
	if !reflect.DeepEqual(o, untouched) {
		t.Error("two runs differ, or a replay changed the scans")
	}
}
