package postproc

import (
	"cmp"
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strings"

	"sard/internal/base/jsondiff"
	"sard/internal/base/problem"
	"sard/internal/plan"
	"sard/internal/replay"
	"sard/record"
)

// Audit is what Verify found.
type Audit struct {
	// Decisions counts those that were recomputed: the results, the studies and the verdict.
	Records, Readings, Decisions int
	// Reviewed counts those of an earlier method.
	Reviewed int
	// Differences are the recorded decisions that do not fit the records before them.
	Differences []string
	// Notes say where today's method judges otherwise than the earlier one that made the run. They are no fault of its records.
	Notes   []string
	Results Results

	// unsettled are the tests and studies that have readings, and no decision from them yet.
	unsettled map[testInStudy]bool
}

type testInStudy struct {
	test  record.Test
	study record.Study
}

// settle notes the work whose readings a decision accounts for.
func (a *Audit) settle(decision record.Body) {
	switch {
	case decision.Result != nil && decision.Result.Measurement != nil:
		delete(a.unsettled, testInStudy{decision.Result.Test, ""})
	case decision.Coupling != nil:
		delete(a.unsettled, testInStudy{decision.Coupling.Test, record.StudyCoupling})
	case decision.Averaging != nil:
		delete(a.unsettled, testInStudy{decision.Averaging.Test, record.StudyAveraging})
	case decision.Volume != nil:
		for _, test := range decision.Volume.Tests {
			delete(a.unsettled, testInStudy{test, record.StudyVolume})
		}
	}
}

// Verify recomputes every result of a run from its readings, and the verdict from the results.
// A decision of this release's method must come out the same, but for its wording. For one of an
// earlier method, see Tolerance.
func Verify(records iter.Seq2[record.Record, error]) (Audit, error) {
	audit, run := Audit{unsettled: map[testInStudy]bool{}}, &Run{}
	err := replay.Each(records, func(rec record.Record) error {
		// Forged records need not make sense, and must not crash their audit.
		return problem.Recover(func() error {
			if err := audit.check(run, rec); err != nil {
				return err
			}
			return run.Apply(rec)
		})
	})
	if err == nil {
		audit.Results = run.Results()
	}
	return audit, err
}

func (a *Audit) check(run *Run, rec record.Record) error {
	a.Records++
	switch order := &run.past.Order; {
	case rec.Reading != nil, rec.Sweep != nil:
		if a.Readings++; rec.Sweep != nil {
			a.Readings += len(rec.Sweep.Readings) - 1
		}
		if run.job != nil && run.Job().Campaign != nil {
			a.unsettled[testInStudy{order.Test, order.Study}] = true
		}
		return nil
	case rec.Session != nil, rec.Prompt != nil && rec.Prompt.Action == record.ActionRepair:
		// After a break the plan may no longer want the work that was cut short, as under the rules of a later method.
		maps.DeleteFunc(a.unsettled, func(w testInStudy, _ bool) bool { return run.past.Open(w.test) != nil })
		return nil
	case rec.Order != nil || !rec.Which().IsDecision() || run.job == nil:
		return nil
	case rec.Method > record.Method:
		return fmt.Errorf("record %d is of method %d, and this sard knows method %d; install a newer one", rec.Seq, rec.Method, record.Method)
	}
	a.Decisions++
	var difference, note string
	if rec.Method == record.Method {
		difference = compareExactly(rec.Body, run.job.recompute(rec.Body))
	} else {
		a.Reviewed++
		difference, note = review(run, rec.Body, rec.Method)
	}
	a.settle(rec.Body)
	if rec.Verdict != nil && rec.Verdict.Outcome == record.OutcomePass && len(a.unsettled) > 0 {
		difference = cmp.Or(difference, "it is a pass, though the readings of a test or a study have no result")
	}
	label := fmt.Sprintf("record %d (%s): ", rec.Seq, rec.Which())
	if rec.Result != nil {
		label = fmt.Sprintf("record %d (%s): ", rec.Seq, rec.Result.Test.Name())
	}
	if difference != "" {
		a.Differences = append(a.Differences, label+difference)
	} else if note != "" {
		a.Notes = append(a.Notes, label+note)
	}
	return nil
}

const unsupported = "the records before it do not lead to it"

// wording matches the keys that hold sentences, which a release may change freely.
var wording = regexp.MustCompile(`\.(reasons?|text|unconfirmed|notices|obstacles|clause|fault)$`)

func compareExactly(recorded, today record.Body) string {
	if today.Which() != recorded.Which() {
		return unsupported
	}
	return jsondiff.First(recorded, today, func(path string, absent bool) bool {
		// The code of a valid scan says why it was ordered, which its readings cannot show.
		return wording.MatchString(path) || path == "result.code" && recorded.Result.Status.HasValues() ||
			absent && path == "verdict.highest"
	})
}

// addedKeys matches the keys of results.json that some release did not write yet.
var addedKeys = regexp.MustCompile(`(^|\.)(method|scope|codes?|max_value|volume_sar|peaks|identity|` +
	`tests\[\d+\]\.(measured|reported|antenna))$`)

// CompareResults describes the first difference between a stored results.json and the records, or returns "".
// That catches an edited file, and records cut off at the end, which no chain can.
func (a Audit) CompareResults(stored []byte) string {
	var filed Results
	if err := json.Unmarshal(stored, &filed); err != nil {
		return err.Error()
	}
	today := a.Results
	if today.Method < record.Method {
		filed.Assessment, today.Assessment = measuredPart(filed.Assessment), measuredPart(today.Assessment)
		if slices.EqualFunc(filed.PointSAR, today.PointSAR, isWithinTolerance) {
			filed.PointSAR = today.PointSAR
		}
	}
	return jsondiff.First(filed, today, func(path string, absent bool) bool {
		// The assessment is worded when the file is written, and so is the state of an unfinished run. All else is quoted from the records.
		worded := strings.HasPrefix(path, "assessment.") || !today.Finished && !strings.Contains(path, ".")
		return absent && addedKeys.MatchString(path) || worded && wording.MatchString("."+path)
	})
}

// measuredPart is the part of an assessment that follows from the results alone, whatever the rules ask for besides.
func measuredPart(a *plan.Assessment) *plan.Assessment {
	if a == nil {
		return nil
	}
	part := &plan.Assessment{Device: a.Device, Rules: a.Rules, Population: a.Population, Verdict: a.Verdict, Highest: a.Highest}
	for _, row := range a.Tests {
		if row.Measurement != nil {
			// Other rules may want a zoom of an estimate. The status of its result is among the results' own tests.
			row.Exclusion, row.Status, row.Code = nil, "", ""
			part.Tests = append(part.Tests, row)
		}
	}
	return part
}
