package procedure

import (
	"math"

	"sard/postproc/internal/field"
	"sard/record"
)

// judgeZooms names the faults that no further scan mended.
func (t *attempt) judgeZooms() outcome {
	if t.lacksScan {
		return proceed // the finding of that scan says it all
	}
	for _, z := range t.zooms {
		if !t.couldBeHighest(z, 0) && !t.couldBeHighest(z, 1) {
			continue
		}
		if f, bad := judgeSamples(z.volume, z.cubes[0]); bad {
			t.result.Findings = append(t.result.Findings, f)
			return void
		}
		for mass, c := range z.cubes {
			if t.isCutOff(z, mass) {
				t.result.Findings = append(t.result.Findings, cubeAtEdge(mass, c, record.SeverityInvalid))
			}
		}
		if fault := t.breaksRules(z); fault != "" {
			t.find(codeTooSharp, record.SeverityInvalid, "%s; the field is too sharp for this probe", fault)
		} else if t.isUnresolved(z) {
			t.find(codeTooSharp, severityIf(z.doubt.Gaps > voidingGapDoubt, record.SeverityInvalid),
				"the step of %.1f mm leaves a doubt of %.1f %% in the 1 g average", z.lateralStep(), 100*z.doubt.Gaps)
		}
	}
	const noticeable = 0.02
	if len(t.zooms) > 0 && t.best(0).doubt.Total > noticeable+t.best(0).doubt.Gaps {
		t.find(codeNoise, record.SeverityNote, "the signal is weak: noise leaves a doubt of about %.2g W/kg in the 1 g average",
			t.best(0).doubt.Total*math.Abs(t.result.SAR1g))
	}
	return proceed
}

// severityIf is the given severity if grave, else a note.
func severityIf(grave bool, severity record.Severity) record.Severity {
	if grave {
		return severity
	}
	return record.SeverityNote
}

func cubeAtEdge(mass int, c field.Cube, severity record.Severity) record.Finding {
	return finding(codeCubeAtEdge, severity,
		"the %s cube at %s touches the edge of the scan, so a higher one may lie beyond; move the device or enlarge the scan",
		cubeNames[mass], place(c.At))
}

// judgeSamples finds samples that no field in a lossy liquid would give.
func judgeSamples(v *field.Volume, c field.Cube) (record.Finding, bool) {
	const maxScatter = 0.03
	if !v.Decays(c.At) {
		return finding(codeDepthProfile, record.SeverityRetest,
			"the SAR at %s does not fall with depth; check the surface's position, the liquid's level and the probe's zero", place(c.At)), true
	}
	if v.Scatter > maxScatter {
		return finding(codeNoise, record.SeverityRetest,
			"the readings scatter by %.0f %% of the peak beyond the probe's known noise; check for interference and unsteady power",
			100*v.Scatter), true
	}
	return record.Finding{}, false
}
