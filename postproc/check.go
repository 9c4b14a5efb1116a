package postproc

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"sard/internal/base/quantity"
	"sard/internal/input/lab"
	"sard/internal/plan"
	"sard/postproc/internal/procedure"
	"sard/record"
)

const (
	// checkPercent is how far a system check may be from the dipole's certificate.
	checkPercent = 10
	// estimatePercent is how far its area estimate may be from its zoom, for tests to use estimates.
	estimatePercent = 3
)

// dipoleOutlineMM is the part of a dipole that is scanned: its peak lies over the feed.
var dipoleOutlineMM = [2]float64{60, 30}

// checkJob is a system check: a dipole's SAR for 1 W, against its certificate.
type checkJob struct {
	run    *Run
	dipole lab.Dipole
	check  *record.Check
	// read is the time of the last reading. A check ages from then, however late it is settled.
	read time.Time
}

func newCheckJob(r *Run) (*checkJob, error) {
	dipole, err := r.past.Bench.DipoleFor(r.Job().Dipole.FreqMHz)
	return &checkJob{run: r, dipole: dipole}, err
}

func (j *checkJob) subject() subject {
	d := j.dipole
	return subject{
		test: record.Test{Radio: d.Serial, Position: "dipole", FreqMHz: d.FreqMHz},
		placement: &record.Placement{
			Position: "dipole", Phantom: j.run.Job().Dipole.Phantom, SeparationMM: d.Spacing(), OutlineMM: dipoleOutlineMM,
		},
		signal: record.Signal{Radio: d.Serial, Technology: record.TechnologyDipole, FreqMHz: d.FreqMHz, TuneUpDBm: d.Level(), DutyCycle: 1},
	}
}

func (j *checkJob) decide() record.Body {
	switch check := j.check; {
	case check == nil:
		return j.measure()
	case check.Passed:
		return record.Body{Verdict: &record.Verdict{Outcome: record.OutcomePass}}
	case check.SAR1g == 0:
		return incomplete(&record.Finding{Code: plan.CodeInvalid, Text: check.Reason})
	default:
		return record.Body{Verdict: &record.Verdict{Outcome: record.OutcomeFail,
			Codes: []string{plan.CodeOverLimit}, Reasons: []string{check.Reason}}}
	}
}

func (j *checkJob) recompute(record.Body) record.Body { return j.decide() }

func (j *checkJob) measure() record.Body {
	r, s, d := j.run, j.subject(), j.dipole
	c, findings := r.fitness(s.placement.Phantom, s.signal)
	if !d.Expires.IsZero() && r.today().DaysSince(d.Expires) > 0 {
		findings = append(findings,
			invalid("calibration-expired", "the certificate of dipole %s expired on %s; have it calibrated", d.Serial, d.Expires))
	}
	if fault := plan.FaultAmong(r.softened(findings)); fault != nil {
		return incomplete(fault)
	}
	s.placement.Liquid = c.Fill.Name
	order, powerDBm, fault := r.advancePower(s)
	if fault != nil {
		return incomplete(fault)
	}
	if order != nil {
		return record.Body{Order: order}
	}
	p := r.advance(s, func(spec procedure.Spec, done []procedure.Scan) procedure.Step {
		a, _ := r.attemptAt(s)
		spec.TrySweep = r.past.Bench.Sweep && !a.StaysAtRest
		return procedure.Review(spec, done, r.soften)
	})
	if p.order != nil {
		return record.Body{Order: p.order}
	}
	correctForLiquid(&p.measurement, c.Fill, false)
	return record.Body{Check: j.judge(p.measurement, powerDBm, c.Fill.Name)}
}

func (j *checkJob) judge(m record.Measurement, powerDBm float64, liquid string) *record.Check {
	r, d := j.run, j.dipole
	check := &record.Check{
		Run: r.past.Start.Run, Time: cmp.Or(j.read, r.past.Last.Time), FreqMHz: d.FreqMHz,
		Dipole: d.Serial, Probe: r.past.Bench.Probe.Serial, Liquid: liquid,
		PowerDBm: powerDBm, Target1g: d.SAR1g, Target10g: d.SAR10g, Measurement: &m, Setup: r.past.Bench.SetupAt(d.FreqMHz),
	}
	check.Setup.Readout = r.past.Readout()
	if fault := plan.FaultAmong(m.Findings); fault != nil {
		check.Reason = fault.Text
		return check
	}
	watts := quantity.Milliwatts(powerDBm) / 1000
	check.SAR1g, check.SAR10g, check.Estimate1g = m.SAR1g/watts, m.SAR10g/watts, m.Estimate1g/watts
	off1g, off10g := 100*(check.SAR1g/d.SAR1g-1), 100*(check.SAR10g/d.SAR10g-1)
	check.Passed = max(math.Abs(off1g), math.Abs(off10g)) <= checkPercent
	check.Reason = fmt.Sprintf("1 g: %.4g W/kg for 1 W against %.4g, %+.1f %%; 10 g: %.4g against %.4g, %+.1f %%; the limit is %d %%",
		check.SAR1g, d.SAR1g, off1g, check.SAR10g, d.SAR10g, off10g, checkPercent)
	switch trial := m.SweepTrial; {
	case trial == nil:
	case trial.Agrees:
		check.Reason += fmt.Sprintf("; a sweep agrees, to %+.1f %% and %.1f mm", trial.Percent, trial.OffMM)
	default:
		check.Reason += "; tests will not sweep, since " +
			cmp.Or(trial.Fault, fmt.Sprintf("a sweep was %+.1f %% and %.1f mm off", trial.Percent, trial.OffMM))
	}
	return check
}

func (j *checkJob) note(rec record.Record) error {
	j.check = cmp.Or(rec.Check, j.check)
	if rec.Reading != nil {
		j.read = rec.Time
	}
	return nil
}

func (j *checkJob) describe(results *Results) {
	if j.check != nil {
		results.Checks = []record.Check{*j.check}
	}
}

// estimateVerified reports whether the current system check allows area estimates at a frequency.
func (r *Run) estimateVerified(freqMHz float64) bool {
	check, err := r.past.Bench.CheckFor(r.past.Checks(), freqMHz)
	return err == nil && 100*math.Abs(check.Estimate1g/check.SAR1g-1) <= estimatePercent
}

// maySweep reports whether area scans at a frequency may be swept. The simulated bench needs no system check for that,
// and nor does a screening, which gives no pass.
func (j *campaignJob) maySweep(freqMHz float64) bool {
	bench := j.run.past.Bench
	if !bench.Sweep || bench.Simulator != nil || j.assumeVerified || j.run.Job().Strategy == record.StrategyScreen {
		return bench.Sweep
	}
	check, err := bench.CheckFor(j.run.past.Checks(), freqMHz)
	return err == nil && check.Measurement != nil && check.Measurement.SweepTrial != nil && check.Measurement.SweepTrial.Agrees
}
