package main

import (
	"cmp"
	"compress/gzip"
	"encoding/json"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sard/internal/service/journal"
	"sard/internal/view/terminal"
	"sard/postproc"
	"sard/record"
)

// stored copies a run that a release wrote, such as "format-1/finished", and unpacks its files.
// These folders are never made anew: every later release must open them.
func stored(t *testing.T, name string) string {
	t.Helper()
	dir := t.TempDir()
	paths, _ := filepath.Glob("../../testdata/runs/" + name + "/*")
	for _, path := range paths {
		content := contentOf(t, path)
		if filepath.Ext(path) == ".gz" {
			packed, err := gzip.NewReader(strings.NewReader(content))
			if err != nil {
				t.Fatal(err)
			}
			data, err := io.ReadAll(packed)
			if err != nil {
				t.Fatal(err)
			}
			content = string(data)
		}
		writeFile(t, dir, strings.TrimSuffix(filepath.Base(path), ".gz"), content)
	}
	return dir
}

func TestAFinishedRunOfFormat1OpensWhole(t *testing.T) {
	t.Parallel()
	dir := stored(t, "format-1/finished")
	filed := resultsIn(t, dir)
	mustSard(t, 0, "verify", dir, "--hash", filed.Hash)
	mustSard(t, 0, "report", dir)
	mustMatchTheExample(t, dir)
	mustSay(t, contentOf(t, filepath.Join(dir, "report.html")), filed.Hash)
	mustSard(t, 0, "reprocess", dir, "--out", t.TempDir())
}

func TestAnInterruptedRunOfFormat1Resumes(t *testing.T) {
	t.Parallel()
	dir := stored(t, "format-1/interrupted")
	before := contentOf(t, filepath.Join(dir, journal.FileName))
	mustSard(t, exitIncomplete, "report", dir)
	mustSard(t, 0, runExample(exampleScene, dir)...)
	mustMatchTheExample(t, dir)
	mustSard(t, 0, "verify", dir)
	if !strings.HasPrefix(contentOf(t, filepath.Join(dir, journal.FileName)), before) {
		t.Error("the stored records were changed")
	}
}

// If this fails for a run of the present method, a decision has changed: raise record.Method, and store a run of the new one.
func TestEveryStoredRunVerifies(t *testing.T) {
	t.Parallel()
	paths, _ := filepath.Glob("../../testdata/runs/*/*")
	methods := map[int]bool{}
	for _, path := range paths {
		dir := stored(t, filepath.Base(filepath.Dir(path))+"/"+filepath.Base(path))
		mustSay(t, mustSard(t, 0, "verify", dir), "intact")
		for _, r := range recordsIn(t, dir) {
			methods[r.Method] = true
		}
	}
	if len(paths) < 7 || !methods[record.Method] {
		t.Errorf("%d runs are stored, of the methods %v; the present one is %d", len(paths), methods, record.Method)
	}
}

const presentMethod = "method-7/failed"

// storedOfEachMethod are runs of one campaign, with a test over its limit, an invalid one and an estimate.
var storedOfEachMethod = []string{"format-1/failed", "method-2/failed", "method-3/failed", "method-4/failed", "method-5/failed",
	"method-6/failed", presentMethod}

// Method 5 halves push-to-talk, scales Bluetooth to its duty limit, and corrects for a liquid only upward outside India.
func TestARunWithTheEarlierFactorsIsIntactAndStillGuarded(t *testing.T) {
	t.Parallel()
	for name, factor := range map[string]string{"push-to-talk": "0.500", "bluetooth": "1.082", "liquid": "1.0"} {
		dir := stored(t, "method-4/"+name)
		mustSay(t, mustSard(t, 0, "verify", dir), "intact", "would multiply its reported SAR by up to "+factor)
		mustSay(t, mustSard(t, exitIncomplete, "verify", forged(t, dir, func(r *record.Record) {
			if result := r.Result; result != nil && result.Status.HasValues() {
				result.DutyScale, result.Reported1g, result.Reported10g = result.DutyScale/2, result.Reported1g/2, result.Reported10g/2
			}
		})), "duty_scale")
	}
}

func TestAnEarlierScanInTheNoiseBecomesNoBound(t *testing.T) {
	t.Parallel()
	mustSay(t, mustSard(t, exitIncomplete, "reprocess", stored(t, "method-4/no-signal"), "--out", t.TempDir()), "within the noise")
}

func TestWordingAndForecastsAreNoPartOfAnAudit(t *testing.T) {
	t.Parallel()
	for _, name := range storedOfEachMethod {
		mustSard(t, 0, "verify", forged(t, stored(t, name), func(r *record.Record) {
			switch {
			case r.Order != nil:
				r.Order.Reason, r.Order.Left = "other words", nil
			case r.Result != nil:
				r.Result.Reason, r.Result.Unconfirmed = "other words", []string{"other words"}
				findings := cmp.Or(r.Result.Measurement, &record.Measurement{}).Findings
				for i := range findings {
					findings[i].Text = "other words"
				}
			case r.Verdict != nil:
				r.Verdict.Reasons = []string{"other words"}
			}
		}))
	}
}

func TestADecisionThatDoesNotFitIsCaughtUnderARebuiltChain(t *testing.T) {
	t.Parallel()
	pass := func(r *record.Record) {
		if r.Verdict != nil {
			r.Verdict = &record.Verdict{Outcome: record.OutcomePass}
		}
	}
	onResult := func(radio string, change func(*record.Result)) func(*record.Record) {
		return func(r *record.Record) {
			if r.Result != nil && r.Result.Test.Radio == radio {
				change(r.Result)
			}
		}
	}
	for want, change := range map[string]func(*record.Record){
		`\(verdict\)`: pass,
		`\(verdict\).*incomplete|verdict\.`: func(r *record.Record) {
			if r.Verdict != nil {
				r.Verdict.Outcome = record.OutcomeIncomplete
			}
		},
		`reported_1g`: onResult("Strong", func(r *record.Result) { r.Reported1g *= 0.999 }),
		`sar_1g is`: onResult("Strong", func(r *record.Result) {
			r.Measurement.SAR1g, r.Reported1g = 0.98*r.Measurement.SAR1g, 0.98*r.Reported1g
		}),
		`duty_scale`: onResult("Strong", func(r *record.Result) { r.DutyScale, r.Reported1g, r.Reported10g = 1, r.Reported1g/4, r.Reported10g/4 }),
		`peak_mm`:    onResult("Strong", func(r *record.Result) { r.Measurement.PeakMM[0] += 30 }),
		`recorded as invalid|findings is recorded as`: onResult("Strong", func(r *record.Result) {
			r.Status, r.Measurement.Findings = record.StatusInvalid, []record.Finding{{Code: "drift", Severity: record.SeverityRetest}}
		}),
		`Dead, cheek`: onResult("Dead", func(r *record.Result) {
			r.Status, r.Measurement, r.Reported1g = record.StatusMeasured, &record.Measurement{SAR1g: 0.1, SAR10g: 0.05}, 0.1
		}),
		`Strong, cheek.*recorded as`: func(r *record.Record) {
			if r.Reading != nil {
				r.Reading.Volts[0] *= 1.1
			}
		},
	} {
		for _, name := range storedOfEachMethod {
			if said := terminal.OneLine(mustSard(t, exitIncomplete, "verify", forged(t, stored(t, name), change))); !regexp.MustCompile(want).MatchString(said) {
				t.Errorf("%s: %q is missing from: %s", name, want, said)
			}
		}
	}

	// The two tests that stand in the way are called reduced.
	for _, name := range storedOfEachMethod {
		mustSard(t, exitIncomplete, "verify", forged(t, stored(t, name), func(r *record.Record) {
			pass(r)
			if r.Result != nil && r.Result.Test.Radio != "Weak" {
				r.Result = &record.Result{Test: r.Result.Test, Status: record.StatusReduced}
			}
		}))
	}
	// An invalid test keeps its measurement, under another status.
	for _, status := range []record.Status{record.StatusReduced, "waived"} {
		mustSay(t, mustSard(t, exitIncomplete, "verify", forged(t, stored(t, "format-1/failed"), onResult("Dead", func(r *record.Result) {
			r.Status = status
		}))), "it was scanned, and cannot be")
	}
	// The decision of a study is taken out.
	for _, name := range []string{"format-1/volume-scan", "format-1/coupling"} {
		mustSay(t, mustSard(t, exitIncomplete, "verify", forged(t, stored(t, name), func(r *record.Record) {
			pass(r)
			if r.Volume != nil {
				r.Body = record.Body{Answer: &record.Answer{}}
			} else if r.Coupling != nil {
				r.Coupling.Test.Position = "elsewhere"
			}
		})), "have no result")
	}
	// A run that was cut short gets a pass in the place of its last record.
	interrupted := stored(t, "format-1/interrupted")
	last := int64(len(recordsIn(t, interrupted)))
	mustSay(t, mustSard(t, exitIncomplete, "verify", forged(t, interrupted, func(r *record.Record) {
		if r.Seq == last {
			r.Body = record.Body{Verdict: &record.Verdict{Outcome: record.OutcomePass}}
		}
	})), "the results make it incomplete")
	// A study's values are lowered.
	for _, name := range []string{"format-1/volume-scan", "format-1/coupling"} {
		mustSay(t, mustSard(t, exitIncomplete, "verify", forged(t, stored(t, name), func(r *record.Record) {
			if r.Volume != nil {
				r.Volume.Measurement.SAR1g *= 0.95
			} else if r.Coupling != nil {
				r.Coupling.SAR[0] *= 0.9
			}
		})), "is recorded as")
	}
}

// The stored runs meet today's rules. So these change what the rules are applied to, which asks as much of verify.
func TestAnEarlierMethodIsIntactUnderStricterRules(t *testing.T) {
	t.Parallel()
	editCampaign := func(from, to string) func(*record.Record) {
		return func(r *record.Record) {
			if r.Start != nil {
				r.Start.Campaign = regexp.MustCompile(from).ReplaceAll(r.Start.Campaign, []byte(to))
			}
		}
	}
	// In a band of 200 MHz, the middle channel's 0.59 W/kg no longer reduces the others.
	lowerLevel := forged(t, stored(t, "format-1/finished"), editCampaign(`"band_mhz":\[[^]]*\]`, `"band_mhz":[1710,1915]`))
	mustSay(t, mustSard(t, 0, "verify", lowerLevel), "intact", "The verdict is pass", "today's rules are stricter, and make it incomplete", "sard reprocess")
	mustSard(t, 0, "report", lowerLevel)
	mustSay(t, contentOf(t, filepath.Join(lowerLevel, "report.html")), "it would be incomplete")
	mustSard(t, 0, "verify", lowerLevel)
	mustSay(t, mustSard(t, exitIncomplete, "reprocess", lowerLevel, "--out", t.TempDir()), "Missing, since", "512 810", "cannot be meant")

	// A larger device needs a wider area scan, as it would with a wider margin.
	widerGrid := editCampaign(`"size_mm":\[[^]]*\]`, `"size_mm":[200,120,8]`)
	mustSay(t, mustSard(t, 0, "verify", forged(t, stored(t, "format-1/finished"), widerGrid)), "intact", "break the grid rules")
	// The present method has no such excuse.
	mustSard(t, exitIncomplete, "verify", forged(t, stored(t, presentMethod), widerGrid))
}

func TestOnlyAnEarlierMethodHasATolerance(t *testing.T) {
	t.Parallel()
	otherMaths := func(r *record.Record) {
		if result := r.Result; result != nil && result.Status.HasValues() {
			result.Measurement.SAR1g, result.Reported1g = 1.005*result.Measurement.SAR1g, 1.005*result.Reported1g
		}
	}
	mustSay(t, mustSard(t, 0, "verify", forged(t, stored(t, "format-1/failed"), otherMaths)), "earlier method", "1 %")
	mustSard(t, exitIncomplete, "verify", forged(t, stored(t, presentMethod), otherMaths))
	mustSay(t, mustSard(t, exitIncomplete, "verify", forged(t, stored(t, presentMethod), func(r *record.Record) {
		r.Method *= 50
	})), "install a newer one")
}

func TestAnEditedResultsFileOfAnyMethodIsCaught(t *testing.T) {
	t.Parallel()
	for _, name := range storedOfEachMethod {
		for _, edit := range [][2]string{
			{`"simulated": true,`, ``}, {`"verdict": "fail"`, `"verdict": "pass"`}, {`"reported_1g": 1.9`, `"reported_1g": 1.5`},
			{`"over_limit": true`, `"over_limit": false`}, {`is over the limit`, `is under the limit`},
		} {
			dir := stored(t, name)
			writeFile(t, dir, "results.json", strings.Replace(contentOf(t, filepath.Join(dir, "results.json")), edit[0], edit[1], 1))
			mustSay(t, mustSard(t, exitIncomplete, "verify", dir), "results.json: ")
		}
	}
}

func TestAnEarlierMethodsPointReadingsHaveTheTolerance(t *testing.T) {
	t.Parallel()
	for factor, want := range map[float64]exitStatus{1.005: 0, 1.1: exitIncomplete} {
		dir := stored(t, "format-1/meter")
		var filed postproc.Results
		if err := json.Unmarshal([]byte(contentOf(t, filepath.Join(dir, "results.json"))), &filed); err != nil {
			t.Fatal(err)
		}
		filed.PointSAR[0] *= factor
		edited, _ := json.Marshal(filed)
		writeFile(t, dir, "results.json", string(edited))
		mustSard(t, want, "verify", dir)
	}
}

// A larger device stands for a release that wants a wider area scan.
func TestATestBegunOnAnEarlierGridIsMadeAgain(t *testing.T) {
	t.Parallel()
	size := regexp.MustCompile(`"size_mm":\[[^]]*\]`)
	dir := forged(t, stored(t, "format-1/interrupted"), func(r *record.Record) {
		if r.Start != nil {
			r.Start.Campaign = size.ReplaceAll(r.Start.Campaign, []byte(`"size_mm":[170,90,8]`))
		}
	})
	wider := regexp.MustCompile(`size_mm: \[[^]]*\]`).ReplaceAllString(contentOf(t, exampleCampaign), "size_mm: [170, 90, 8]")
	// The bench must be the one of that release, from 30 MHz to 6 GHz: a changed one restarts the test anyway.
	beyond := regexp.MustCompile(`.*for NFC\n(    .*\n)+|sweep: true.*\n|.*freq_mhz: (4|13|6500|[789]000|10000),.*\n`)
	benchFile := writeFile(t, t.TempDir(), "bench.yaml", strings.NewReplacer("point_overhead_ms: 345", "point_overhead_ms: 304", "  sensor_offset_mm: 1\n", "  sensor_offset_mm: 1\n  shortest_ms: 5\n").
		Replace(beyond.ReplaceAllString(contentOf(t, "../../configs/benches/sim.yaml"), "")))
	mustSard(t, 0, "run", writeFile(t, t.TempDir(), "campaign.yaml", wider), "--bench", benchFile, "--scene", exampleScene, "--out", dir)
	if !slices.ContainsFunc(recordsIn(t, dir), func(r record.Record) bool { return r.Order != nil && r.Order.Code == "grid" }) {
		t.Error("no attempt was made for the grid's sake")
	}
}
