package report_test

import (
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"sard/internal/base/date"
	"sard/internal/input/bench"
	"sard/internal/input/lab"
	"sard/internal/service/journal"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

// The SAR values that these tests expect are those of the scenes, to within the bench's noise.
func TestEachKindOfRunTellsItsStory(t *testing.T) {
	for name, c := range map[string]struct {
		run          run
		first, later []string
		plots        int
	}{
		"eventful": {eventful, []string{
			`pass partial scope`, `Left out The rules require \d+ more positions: .*left edge`, `Unconfirmed The verdict rests on`,
			`=1\+1 (1\.0[012]|0\.99)\d`, `Beacon excluded`, `Simultaneous 1\.[34]\d\d .* volume scan`,
		}, []string{
			`attempt 1 is abandoned`, `Beacon 3 2403 \.\./CON 1\.00 .* 1 mW / 5 mm × √2\.403 GHz = 0\.3 ≤ 3\.0`, `not met( -?[\d.]+){6} KDB 447498 4\.3\.2`,
			`\.\./CON 1 1 0\.(89|90)\d 0\.(89|90)\d 1\.0[01]\d`, `Reported sum 1\.[34]`, `Expanded uncertainty, k = 2 \d\d\.\d\d`, `903 41\.49 41\.49 \+0\.0`,
		}, 5},
		"mixed": {mixed, []string{
			`Applicant Example Radio Ltd`, `FCC ID 2ABCD-X1`, `fail partial scope The simulated device exceeds a limit`, `Strong (1\.9|2\.0)\d\d Over the limit`,
			`Weak — 0\.(29|30)\d back, ch\. 1`, `Dead 2 tests invalid`, `Far 0\.199 mW/cm²`, `not the SAM phantom`,
		}, []string{`OVER THE LIMIT`, `INVALID: .* within the noise`, `Estimated from the area scan`, `900 SIM-D900 .* passed`, `the ear is at 0, 0`,
			`Weak, back, channel 1: a new result replaces the estimated one`}, 3},
		"module":   {module, []string{`Class of hosts unrestricted`}, []string{`Coupling test .* 0 mm W/kg 5 mm W/kg 10 mm W/kg ISM, back, channel 1 0\.2`}, 1},
		"screened": {screened, []string{`SIMULATED · SCREENING · INCOMPLETE`, `does not show compliance`}, []string{`95 % intervals 0\.1\d\d to 0\.2\d\d`}, 1},
		"excluded": {excluded, []string{`pass .* no SAR measurement`, `Bluetooth LE DTS excluded`}, []string{`1\.1307`, `No test was scanned`}, 0},
		"stopped":  {stopped, []string{`SIMULATED · INCOMPLETE`, `has not reached its verdict`, `1 test invalid or not made`}, []string{`pending`, `not finished`}, 3},
		"check":    {check, []string{`SAR system check`, `pass 1 g: 1[01]\.\d+ W/kg for 1 W against 10\.9`}, []string{`M2/M1`, `Certificate 10\.90`, `Drift [-+]0\.`}, 1},
		"meter":    {meter, []string{`The mean of 7 readings is 0\.2`, `cannot show compliance`}, []string{`Readings at x 0\.0, y 0\.0 mm, 2 mm from`}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			records := c.run(t)
			page := pageOf(t, records)
			mustSay(t, firstPage(page), c.first...)
			mustSay(t, words(page), append(c.later, records[len(records)-1].Hash)...)
			if n := len(plots(page)); n != c.plots {
				t.Errorf("%d plots, want %d", n, c.plots)
			}
			mustNotSay(t, regexp.MustCompile(`base64,[^"]*`).ReplaceAllString(page, ""), `NaN|Inf\b|%!|ZgotmplZ|<script|https?:|url\(|@import|\x{202e}`)
			for _, link := range regexp.MustCompile(`href="#([^"]*)"`).FindAllStringSubmatch(page, -1) {
				if !strings.Contains(page, `id="`+link[1]+`"`) {
					t.Errorf("the link to %s leads nowhere", link[1])
				}
			}
		})
	}
}

func TestAnInvalidTestShowsNoSAR(t *testing.T) {
	records := module(t)
	i := slices.IndexFunc(records, func(r record.Record) bool { return r.Result != nil })
	result := records[i].Result
	result.Status, result.Reason = record.StatusInvalid, "the power drifted"
	text := words(pageOf(t, records[:i+1]))
	mustSay(t, text, `INVALID: the power drifted`, `no valid value`, `M2/M1`)
	mustNotSay(t, text, strings.ReplaceAll(fmt.Sprintf(`%.3f|%.3f`, result.Measurement.SAR1g, result.Measurement.SAR10g), ".", `\.`))
}

func TestAValueJustOverItsLimitDoesNotReadAsEqual(t *testing.T) {
	records := module(t)
	i := slices.IndexFunc(records, func(r record.Record) bool { return r.Result != nil })
	records[i].Result.Reported1g = 1.6002
	text := words(pageOf(t, records[:i+1]))
	mustSay(t, text, `ISM 1\.601 Over the limit`)
	mustNotSay(t, text, `1\.600\b`)
}

func TestAnAbandonedAttemptLeavesNoTraceOnThePlot(t *testing.T) {
	records, spoilt := eventful(t), eventful(t)
	retry := slices.IndexFunc(spoilt, func(r record.Record) bool { return r.Order != nil && r.Order.Attempt == 2 })
	for _, r := range spoilt[:retry] {
		if r.Reading != nil {
			r.Reading.Volts[0] *= 10
		}
	}
	if plots(pageOf(t, records))[0] != plots(pageOf(t, spoilt))[0] {
		t.Error("the readings of the first attempt change the plot of the second")
	}
	spoilt[retry+slices.IndexFunc(spoilt[retry:], func(r record.Record) bool { return r.Reading != nil && r.Reading.Point == 9 })].Reading.Volts[0] *= 100
	if plots(pageOf(t, records))[0] == plots(pageOf(t, spoilt))[0] {
		t.Error("a reading of the second attempt does not change its plot")
	}
}

func TestARunCutOffAnywhereIsReportedAsIncomplete(t *testing.T) {
	for _, run := range []run{module, check, meter} {
		records := run(t)
		for end := 1; records[end-1].Verdict == nil; end++ {
			// These records change nothing that the one before them did not.
			if r := records[end-1]; r.Reading != nil && r.Reading.Point != 0 || r.Prompt != nil || r.Answer != nil || r.OrderEnd != nil {
				continue
			}
			page := pageOf(t, records[:end])
			mustSay(t, firstPage(page), `INCOMPLETE`)
			mustNotSay(t, words(page), `NaN|Inf\b|%!`)
		}
	}
}

func TestARealBenchIsNotMarkedButItsLapsesAre(t *testing.T) {
	records := module(t)
	var file map[string]json.RawMessage
	revised := must(bench.Revise(records[0].Start.Bench, func(l *lab.Lab) {
		l.Laboratory = lab.Laboratory{Name: "Example <b>Laboratory</b>"}
		l.Equipment = []lab.Equipment{{Name: "Power sensor", Serial: "P-17", Expires: must(date.Parse("2020-02-29"))}}
	}))
	if err := json.Unmarshal(revised, &file); err != nil {
		t.Fatal(err)
	}
	delete(file, "simulator")
	records[0].Start.Bench = must(json.Marshal(file))
	for _, r := range records {
		if r.Session != nil {
			r.Session.Instruments, r.Session.CheckOverride = nil, "the dipole is away"
		}
	}
	page := pageOf(t, records)
	mustSay(t, firstPage(page), `Example <b>Laboratory</b>`, `no current system check: the dipole is away`, `Calibration expired Power sensor`)
	mustSay(t, words(page), `P-17 not given 2020-02-29`)
	mustNotSay(t, page, `SIMULATED|INCOMPLETE|SCREENING|simulated device`)
}

func TestAReprocessedRunNamesItsSourceAndItsLiquid(t *testing.T) {
	source := module(t)
	var records []record.Record
	err := postproc.Reprocess(journal.Records(folderOf(t, source)), postproc.Revision{
		Campaign: func(c json.RawMessage) (json.RawMessage, error) { return c, nil }, Now: time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC),
		Bench: func(b json.RawMessage) (json.RawMessage, error) {
			return bench.Revise(b, func(l *lab.Lab) {
				l.Liquids[0].Points = []lab.Dielectric{{FreqMHz: 900, Permittivity: 50, ConductivitySM: 0.97}}
			})
		},
	}, func(r *record.Record) error {
		records = append(records, *r)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	page := pageOf(t, records)
	mustSay(t, firstPage(page), `The readings of run `+source[0].Run+` were evaluated anew on 2030-01-02`, `INCOMPLETE`)
	mustSay(t, words(page), source[len(source)-1].Hash, `903 50\.00 41\.49 \+20\.5 .* Outside the tolerance`)
}

func TestARetestPlotsOnlyWhatStands(t *testing.T) {
	records := mixed(t)
	verdict := slices.IndexFunc(records, func(r record.Record) bool { return r.Verdict != nil })
	origin := record.Origin{Run: "the-first-run", Hash: records[len(records)-1].Hash}
	page := pageOf(t, append(records[:verdict], record.Record{Body: record.Body{Session: &record.Session{RetestOf: &origin}}}))
	mustSay(t, firstPage(page), `Retest The valid tests of run the-first-run .* `+origin.Hash)
	mustSay(t, words(page), `Dead cheek 2 pending`, `Annex: plots 1 to 3`)
	mustNotSay(t, words(strings.Join(plots(page), "")), `Dead`)
}

func TestNoReportIsMadeOfNoRecords(t *testing.T) {
	if err := report.HTML(io.Discard, journal.Records(folderOf(t, nil))); err == nil {
		t.Error("an empty run has a report")
	}
}
