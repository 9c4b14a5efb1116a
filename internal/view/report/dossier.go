package report

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"sard/internal/input/campaign"
	"sard/internal/input/lab"
	"sard/internal/plan"
	"sard/postproc"
	"sard/record"
)

// dossier is all that the report and the exports take from a run's records.
type dossier struct {
	postproc.Results
	job record.Job
	// campaign is nil, like the Assessment, for a system check or single-point readings.
	campaign *campaign.Campaign
	// lab is the bench as it was last recorded. Each use has it as it was then.
	lab  *lab.Lab
	uses []use
	// attempts are those that count, in the order settled: none that was abandoned or replaced.
	attempts  []*attempt
	events    []event
	operators []string

	// rows, powers and plots are found by their test.
	rows   map[record.Test]*plan.Row
	powers map[record.Test]*plan.Power
	plots  map[record.Test]*attempt
}

// use is a moment at which the bench was needed at a frequency.
type use struct {
	lab     *lab.Lab
	freqMHz float64
	time    time.Time
}

// event is a line of the run's log.
type event struct {
	time time.Time
	seq  int64
	text string
}

// reader follows the records beside the post-processor, which turns their readings into SAR.
type reader struct {
	*dossier
	run     postproc.Run
	session *record.Session
	// open are the attempts since the last thing was settled, and current is the scan being read.
	open    []*attempt
	current *scan
}

func readDossier(records iter.Seq2[record.Record, error]) (*dossier, error) {
	r := &reader{dossier: &dossier{}}
	r.run.OnSample = func(_ *record.Order, s postproc.Sample) {
		if r.current != nil {
			r.current.samples = append(r.current.samples, s)
		}
	}
	started := false
	for rec, err := range records {
		if err == nil {
			err = r.run.Apply(rec)
		}
		if err != nil {
			return nil, err
		}
		r.note(rec)
		started = true
	}
	if !started {
		return nil, errors.New("the run has no records")
	}
	r.settle(func(*attempt) {})
	r.Results, r.job, r.lab = r.run.Results(), r.run.Job(), r.run.Lab()
	return r.dossier, r.index()
}

func (r *reader) note(rec record.Record) {
	switch {
	case rec.Session != nil:
		r.noteSession(rec)
	case rec.State != nil && rec.State.Cause != "" && rec.State.To != record.StateFinished:
		r.log(rec, "The run is %s: %s", rec.State.To, rec.State.Cause)
	case rec.Answer != nil && rec.Answer.By != "" && !slices.Contains(r.operators, rec.Answer.By):
		r.operators = append(r.operators, rec.Answer.By)
	case rec.Order != nil:
		r.noteOrder(rec)
	case rec.Result != nil:
		r.noteResult(rec)
	case rec.Volume != nil:
		r.settle(func(a *attempt) {
			a.volume, a.status, a.measurement = rec.Volume, rec.Volume.Status, &rec.Volume.Measurement
		})
	case rec.Check != nil:
		r.settle(func(a *attempt) {
			if a.status, a.measurement = record.StatusMeasured, rec.Check.Measurement; rec.Check.SAR1g == 0 {
				a.status = record.StatusInvalid
			}
		})
	case rec.Verdict != nil && r.run.Job().Meter != nil:
		r.settle(func(a *attempt) {
			if a.status = record.StatusMeasured; len(rec.Verdict.Reasons) > 0 {
				a.status = record.StatusInvalid
			}
		})
	case rec.Coupling != nil:
		// The assessment has these readings.
		r.open = nil
	}
}

func (r *reader) log(rec record.Record, format string, args ...any) {
	r.events = append(r.events, event{rec.Time, rec.Seq, fmt.Sprintf(format, args...)})
}

func (r *reader) noteSession(rec record.Record) {
	if rec.Session.RetestOf != nil {
		r.noteRetest(rec)
	}
	if r.session != nil {
		r.log(rec, "sard %s resumes the run", rec.Session.Version)
	}
	if r.session = rec.Session; r.session.Bench != nil {
		r.log(rec, "The bench file has changed")
	}
	if reason := r.session.CheckOverride; reason != "" {
		r.log(rec, "The operator allows tests with no current system check: %s", reason)
	}
}

// noteRetest sets aside what was invalid, since the run now settles it anew.
func (r *reader) noteRetest(rec record.Record) {
	r.log(rec, "The records up to here are those of run %s, whose invalid tests are open again", rec.Session.RetestOf.Run)
	r.attempts = slices.DeleteFunc(r.attempts, func(a *attempt) bool { return a.status == record.StatusInvalid })
	r.open, r.uses = nil, nil
}

func (r *reader) noteOrder(rec record.Record) {
	o := rec.Order
	if r.current = nil; o.Purpose == record.PurposePower || o.Purpose == record.PurposeRecheck {
		return
	}
	if i := slices.IndexFunc(r.attempts, func(a *attempt) bool { return o.Reopens && a.Test == o.Test && a.Study == "" }); i >= 0 {
		a := r.attempts[i]
		a.status, a.measurement, a.fromSeconds = notFinished, nil, rec.BenchSeconds-a.seconds
		r.open, r.attempts = append(r.open, a), slices.Delete(r.attempts, i, i+1)
	}
	i := slices.IndexFunc(r.open, func(a *attempt) bool { return a.Test == o.Test })
	if i < 0 || r.open[i].Attempt != o.Attempt {
		next := &attempt{Order: o, reason: o.Reason, status: notFinished,
			began: rec.Time, fromSeconds: rec.BenchSeconds, lab: r.run.Lab(), checks: cmp.Or(r.session, &record.Session{}).Checks}
		if i >= 0 {
			r.log(rec, "%s: attempt %d is abandoned: %s", o.Test.Name(), r.open[i].Attempt, o.Reason)
			next.reason, next.fromSeconds = r.open[i].reason, r.open[i].fromSeconds
			r.open = slices.Delete(r.open, i, i+1)
		}
		i, r.open = len(r.open), append(r.open, next)
	}
	a := r.open[i]
	if o.Continues == 0 || len(a.scans) == 0 {
		a.scans = append(a.scans, &scan{purpose: o.Purpose, points: o.Points, samples: make([]postproc.Sample, 0, len(o.Points))})
	}
	r.current = a.scans[len(a.scans)-1]
}

func (r *reader) noteResult(rec record.Record) {
	result := rec.Result
	if result.Measurement == nil {
		r.open = nil
		return
	}
	if result.Status == record.StatusInvalid {
		r.log(rec, "%s is invalid: %s", result.Test.Name(), result.Reason)
		// A test that an unfit bench refused has no scan, and the report must still show what was unfit.
		r.uses = append(r.uses, use{r.run.Lab(), result.Test.FreqMHz, rec.Time})
	}
	if i := slices.IndexFunc(r.attempts, func(a *attempt) bool { return a.Test == result.Test && a.Study == "" }); i >= 0 {
		r.log(rec, "%s: a new result replaces the %s one", result.Test.Name(), r.attempts[i].status)
		r.attempts = slices.Delete(r.attempts, i, i+1)
	}
	r.settle(func(a *attempt) {
		a.status, a.measurement, a.seconds = result.Status, result.Measurement, rec.BenchSeconds-a.fromSeconds
	})
}

// settle keeps the open attempts that have readings, once finish has given them their outcome.
func (r *reader) settle(finish func(*attempt)) {
	for _, a := range r.open {
		if len(a.readings(record.PurposeArea, record.PurposeScreen, record.PurposeVolume, record.PurposePoint)) > 0 {
			finish(a)
			r.attempts = append(r.attempts, a)
		}
	}
	r.open, r.current = nil, nil
}

func (d *dossier) index() (err error) {
	d.rows, d.powers, d.plots = map[record.Test]*plan.Row{}, map[record.Test]*plan.Power{}, map[record.Test]*attempt{}
	for i, a := range d.attempts {
		d.uses = append(d.uses, use{a.lab, a.Signal.FreqMHz, a.began})
		if a.number = i + 1; a.Study == "" && a.status != notFinished {
			d.plots[a.Test] = a
		}
	}
	if d.Assessment == nil {
		return nil
	}
	for i, row := range d.Assessment.Tests {
		d.rows[row.Test] = &d.Assessment.Tests[i]
		// The plan has the last word on a test.
		if a := d.plots[row.Test]; a != nil && row.Status == record.StatusInvalid {
			a.status = row.Status
		}
	}
	for i, p := range d.Assessment.Powers {
		d.powers[record.Test{Radio: p.Radio, Mode: p.Mode, FreqMHz: p.FreqMHz}] = &d.Assessment.Powers[i]
	}
	d.campaign, err = campaign.Parse("the recorded campaign", d.job.Campaign)
	return err
}

// power is that of a test's channel.
func (d *dossier) power(t record.Test) *plan.Power {
	return cmp.Or(d.powers[record.Test{Radio: t.Radio, Mode: t.Mode, FreqMHz: t.FreqMHz}], &plan.Power{})
}

// placement is where a test was or would be made; it is nil if the records do not say.
func (d *dossier) placement(t record.Test) *record.Placement {
	if a := d.plots[t]; a != nil {
		return a.Placement
	}
	if i := slices.IndexFunc(d.Assessment.Positions, func(p plan.Position) bool { return p.Position == t.Position }); i >= 0 {
		return &d.Assessment.Positions[i].Placement
	}
	return nil
}

// matrix is every test, by radio and then by position, in the campaign's order.
func (d *dossier) matrix() []plan.Row {
	if d.Assessment == nil {
		return nil
	}
	// The powers list each radio's modes and channels in order. A variant of a position sorts after the positions.
	modes, positions := map[[2]string]int{}, map[string]int{}
	for i, p := range d.Assessment.Powers {
		modes[[2]string{p.Radio, p.Mode}] = i
	}
	for i, p := range d.Assessment.Positions {
		positions[p.Position] = i - len(d.Assessment.Positions)
	}
	return slices.SortedStableFunc(slices.Values(d.Assessment.Tests), func(a, b plan.Row) int {
		return cmp.Or(cmp.Compare(modes[[2]string{a.Radio, a.Mode}], modes[[2]string{b.Radio, b.Mode}]),
			cmp.Compare(positions[a.Position], positions[b.Position]), cmp.Compare(a.Position, b.Position),
			cmp.Compare(a.FreqMHz, b.FreqMHz), cmp.Compare(a.Repeat, b.Repeat))
	})
}

// marks are the words that every page and every export of the run must carry.
func (d *dossier) marks() (marks []string) {
	if d.Simulated {
		marks = append(marks, "SIMULATED")
	}
	if d.Screening {
		marks = append(marks, "SCREENING")
	}
	if d.Verdict != record.OutcomePass && d.Verdict != record.OutcomeFail {
		marks = append(marks, "INCOMPLETE")
	}
	return marks
}

// hasValues reports whether a test's SAR stands.
func hasValues(status record.Status) bool {
	return status == record.StatusMeasured || status == record.StatusEstimated
}

// judged is the reported SAR that a test's limit applies to.
func judged(row plan.Row) float64 {
	if row.MassG == 1 {
		return row.Reported1g
	}
	return row.Reported10g
}
