package plan

import (
	"sard/exposure"
	"sard/record"
)

type state int

const (
	unneeded state = iota // an extra test that nothing calls for
	undecided
	required
	scanned
	reduced
	excluded
	blocked // it is needed, but cannot be measured
	shared  // the scan of another test with the same set-up serves it
)

// row is one test.
type row struct {
	test     record.Test
	series   *series
	position *position
	carrier  *carrier
	source   exposure.Source
	// exclusion is shared among rows, and must not be changed.
	exclusion *exposure.Exclusion

	// recorded is the latest result, and own the latest that came from the bench, as the order'th.
	recorded, own *record.Result
	order         int
	// scan is the result that counts: its own, or else that of the lender, a test with the same set-up.
	scan   *record.Result
	lender *row
	silence
	// zoomRefused is set when a zoom scan was asked for, and only an estimate came again.
	zoomRefused bool
	// again is why the test must be made again, whatever the reductions say.
	again cause

	state state
	// why is the ground for the state. Its Need is not used.
	why exposure.Decision
}

// cause is a reason, as a code for programs and a text for people. Its zero value is no reason.
type cause struct{ code, text string }

func (c cause) exists() bool { return c.code != "" }

func (r *row) isOpen() bool { return r.state == undecided || r.state == required }

func (r *row) set(s state, why cause) {
	r.state, r.why = s, exposure.Decision{Code: why.code, Reason: why.text}
}

func hasValues(result *record.Result) bool {
	return result != nil && result.Measurement != nil && result.Status.HasValues()
}

func (r *row) valid() bool { return hasValues(r.scan) }

func (r *row) estimated() bool { return r.valid() && r.scan.Status == record.StatusEstimated }

func (r *row) limit() exposure.Limit { return r.position.limit }

// reported is what the rules compare, for a valid row. It differs from reportedSAR only above 6 GHz.
func (r *row) reported() float64 { return r.judgedIn(r.scan) }

// reportedSAR and measured are those of a valid row, in the metric of its limit.
func (r *row) reportedSAR() float64 { return reportedIn(r.limit().Metric(), r.scan) }

func (r *row) measured() float64 { return measuredIn(r.limit().Metric(), r.scan.Measurement) }

// obstacle says why the test cannot be measured, if it cannot.
func (r *row) obstacle() cause {
	switch {
	case r.test.FreqMHz > exposure.MaxSARFreqMHz && r.position.condition.Rules.Set().NearDensity == "":
		return cause{codeOutOfRange, r.position.condition.Rules.Title() + " does not apply above 6 GHz; judge this radio under other rules"}
	case r.test.FreqMHz > exposure.MaxScanFreqMHz:
		return cause{codeOutOfRange, "above 10 GHz this bench measures nothing; give the radio's incident_density from another system"}
	case r.position.required.Unmeasurable != "":
		return cause{codeNoSetup, r.position.required.Unmeasurable}
	case r.carrier.unmeasurable && !r.carrier.fault.exists():
		return cause{codeNoPower, "the rules ask for this channel too, and the bench has no power_meter for it; " +
			"list it with its conducted_dbm, or waive the channels"}
	}
	return r.carrier.fault
}

// placement keeps the name of the position proper: a variant differs from it in accessory or separation.
func (r *row) placement() record.Placement {
	placement := r.position.Placement
	if !r.position.isCheck {
		placement.Position = r.series.position.Position
	}
	return placement
}

func (r *row) task(why cause) Task {
	return Task{
		Test: r.test, Placement: r.placement(), Signal: r.carrier.signal, Code: why.code, Reason: why.text, ReportScale: r.carrier.reportScale(),
		AntennaMM: r.position.antennaBounds(r.series.family.radio.antenna),
	}
}

func (r *row) cause() cause { return cause{r.why.Code, r.why.Reason} }

var statusOf = map[state]record.Status{
	undecided: StatusConditional, required: StatusPending,
	reduced: record.StatusReduced, excluded: record.StatusExcluded, blocked: record.StatusInvalid, shared: record.StatusReduced,
}

// result is the row's state as a result with no scan.
func (r *row) result() *record.Result {
	return &record.Result{
		Test: r.test, Status: statusOf[r.state], Code: r.why.Code, Compared: r.compared(),
		Reason: r.why.Reason, Unconfirmed: distinct(r.why.Unconfirmed),
	}
}

func (r *row) compared() record.Comparison {
	return record.Comparison{Value: r.why.Value, Threshold: r.why.Level}
}

// isUnrecorded reports whether the test is settled with no scan, and the records do not say so yet.
// A result of method 1 has no code, and stands as long as its status does.
func (r *row) isUnrecorded() bool {
	was := r.recorded
	if r.state < reduced || was == nil {
		return r.state >= reduced
	}
	return was.Status != statusOf[r.state] || was.Code != "" && (was.Code != r.why.Code || was.Compared != r.compared())
}
