package report

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"time"

	"sard/internal/input/campaign"
	"sard/internal/input/lab"
	"sard/internal/plan"
	"sard/internal/replay"
	"sard/postproc"
	"sard/record"
)

// document is all that the report and the exports take from a run's records.
type document struct {
	postproc.Results
	job record.Job
	// campaign is nil, like the Assessment, for a system check or single-point readings.
	campaign *campaign.Campaign
	// lab is the bench as it was last recorded. Each use has it as it was then.
	lab  *lab.Lab
	uses []use
	// attempts are those that count, in the order settled: none that was abandoned or replaced.
	attempts []*attempt
	events   []event
	// alarm is the one that the last change of state left.
	alarm     record.Alarm
	operators []string
	startedBy string
	// photo returns the JPEG of a note.
	photo  func(number int) []byte
	rows   map[record.Test]*plan.Row
	powers map[record.Carrier]*plan.Power
	plots  map[record.Test]*attempt
}

// attempt is one that has a plot page, of this number.
type attempt struct {
	*replay.Attempt
	number      int
	status      record.Status
	measurement *record.Measurement
	// volume is set for one transmitter's part of a volume scan; the measurement is then of the sum.
	volume *record.Volume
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

func read(records iter.Seq2[record.Record, error]) (*document, error) {
	d := &document{rows: map[record.Test]*plan.Row{}, powers: map[record.Carrier]*plan.Power{}, plots: map[record.Test]*attempt{}}
	judged, run := postproc.Run{}, replay.Run{History: replay.History{MaxPoints: math.MaxInt}}
	err := replay.Each(records, func(rec record.Record) error {
		if err := cmp.Or(judged.Apply(rec), run.Apply(rec)); err != nil {
			return err
		}
		d.logRecord(&run, rec)
		return nil
	})
	if err != nil {
		return nil, err
	}
	d.Results, d.job, d.lab = judged.Results(), judged.Job(), judged.Lab().Lab
	d.photo = judged.Photo
	d.addAttempts(run.Attempts)
	slices.SortStableFunc(d.events, func(a, b event) int { return cmp.Compare(a.seq, b.seq) })
	if d.Assessment == nil {
		return d, nil
	}
	for i, row := range d.Assessment.Tests {
		d.rows[row.Test] = &d.Assessment.Tests[i]
	}
	for i, p := range d.Assessment.Powers {
		d.powers[p.Carrier()] = &d.Assessment.Powers[i]
	}
	d.campaign, err = campaign.FromRecord(d.job.Campaign)
	return d, err
}

func (d *document) addEvent(rec *record.Record, format string, args ...any) {
	d.events = append(d.events, event{rec.Time, rec.Seq, fmt.Sprintf(format, args...)})
}

func (d *document) logRecord(run *replay.Run, rec record.Record) {
	if rec.State != nil && rec.State.Alarm != d.alarm {
		d.alarm = rec.State.Alarm
		d.addEvent(&rec, "Alarm: %s", cmp.Or(string(d.alarm), "cleared"))
	}
	switch last := len(run.Sessions) - 1; {
	case rec.Session != nil && beginsPart(run, last):
		part := run.Start.Start.Parts[rec.Session.Part-1]
		d.addEvent(&rec, "The records of bench %s, with sample %s, begin here", part.Bench, part.Sample)
	case rec.Session != nil:
		switch origin, by := rec.Session.RetestOf, rec.Session.By; {
		case origin != nil:
			d.addEvent(&rec, "The records up to here are those of run %s, whose invalid tests are open again", origin.Run)
			d.uses = nil
		case last > 0 && !beginsPart(run, last-1):
			d.addEvent(&rec, "sard %s resumes the run%s", rec.Session.Version, when(by != "", ", for "+by))
		default:
			d.startedBy = cmp.Or(d.startedBy, by)
		}
		if rec.Session.Bench != nil {
			d.addEvent(&rec, "The bench file has changed")
		}
		if reason := rec.Session.CheckOverride; reason != "" {
			d.addEvent(&rec, "The operator allows tests with no current system check: %s", reason)
		}
	case rec.State != nil && rec.State.Cause != "" && rec.State.To != record.StateFinished:
		d.addEvent(&rec, "The run is %s: %s", rec.State.To, rec.State.Cause)
	case rec.Note != nil && rec.Note.Withdraws > 0:
		old := run.Notes[rec.Note.Withdraws-1].Note
		var ambient string
		if a := old.Ambient; a != nil {
			ambient = fmt.Sprintf("%g °C, %g %%", a.TemperatureC, a.HumidityPercent)
		}
		d.addEvent(&rec, "%s withdraws note %d (%s)%s", cmp.Or(rec.Note.By, "Someone"), rec.Note.Withdraws,
			join("; ", when(old.JPEG != nil, "a photo"), ambient, old.Text), when(rec.Note.Text != "", ": "+rec.Note.Text))
	case rec.Answer != nil && rec.Answer.By != "" && !slices.Contains(d.operators, rec.Answer.By):
		d.operators = append(d.operators, rec.Answer.By)
	case rec.Result != nil && rec.Result.Measurement != nil && rec.Result.Status == record.StatusInvalid:
		d.addEvent(&rec, "%s is invalid: %s", rec.Result.Test.Name(), rec.Result.Reason)
		// A test that an unfit bench refused has no scan, and the report must still show what was unfit.
		d.uses = append(d.uses, use{&run.Bench.Lab, rec.Result.Test.FreqMHz, rec.Time})
	}
}

// addAttempts gives a page to each attempt that counts and has readings to plot. The assessment has those of a coupling test.
func (d *document) addAttempts(all []*replay.Attempt) {
	ended := func(a *replay.Attempt) int64 { return cmp.Or(a.Outcome, &record.Record{Seq: math.MaxInt64}).Seq }
	slices.SortStableFunc(all, func(a, b *replay.Attempt) int { return cmp.Compare(ended(a), ended(b)) })
	for _, made := range all {
		a := &attempt{Attempt: made, number: len(d.attempts) + 1}
		a.status, a.measurement = a.Settled()
		if by := a.SupersededBy; by != nil && by.Order != nil {
			d.addEvent(by, "%s: attempt %d is abandoned: %s", cmp.Or(when(a.Sequence != "", a.title()), a.Test.Name()), a.Order.Attempt,
				by.Order.Reason)
		} else if by != nil {
			d.addEvent(by, "%s: a new result replaces the %s one", a.Test.Name(), a.status)
		}
		if a.Superseded || d.isReplaced(a) || a.Study == record.StudyCoupling || len(a.With(plotted...).Samples()) == 0 {
			continue
		}
		d.attempts, d.uses = append(d.attempts, a), append(d.uses, use{&a.Bench.Lab, a.Signal.FreqMHz, a.Began})
		if _, parts := a.Logged(); len(parts) > 1 {
			for _, part := range parts[1:] {
				d.uses = append(d.uses, use{&a.Bench.Lab, part.Signal.FreqMHz, a.Began})
			}
		}
		if a.Outcome != nil {
			a.volume = a.Outcome.Volume
		}
		if a.Study == "" && a.status != replay.NotFinished {
			d.plots[a.Test] = a
		}
	}
}

// plotted are the purposes of the scans that have a main figure and a file, beside the zooms.
var plotted = []record.Purpose{record.PurposeArea, record.PurposeScreen, record.PurposeVolume, record.PurposePoint, record.PurposeLog}

// power is that of a test's channel.
func (d *document) power(t record.Test) *plan.Power {
	return cmp.Or(d.powers[t.Carrier()], &plan.Power{})
}

// placement is where a test was or would be made; it is nil if the records do not say.
func (d *document) placement(t record.Test) *record.Placement {
	if a := d.plots[t]; a != nil {
		return a.Placement
	}
	if i := slices.IndexFunc(d.Assessment.Positions, func(p plan.Position) bool { return p.Position == t.Position }); i >= 0 {
		return &d.Assessment.Positions[i].Placement
	}
	return nil
}

// matrix is every test, by radio and then by position, in the campaign's order.
func (d *document) matrix() []plan.Row {
	if d.Assessment == nil {
		return nil
	}
	// The powers list each radio's modes and channels in order. A variant of a position sorts after the positions.
	modes, positions := map[record.Transmitter]int{}, map[string]int{}
	for i, p := range d.Assessment.Powers {
		modes[p.Transmitter()] = i
	}
	for i, p := range d.Assessment.Positions {
		positions[p.Position] = i - len(d.Assessment.Positions)
	}
	return slices.SortedStableFunc(slices.Values(d.Assessment.Tests), func(a, b plan.Row) int {
		return cmp.Or(cmp.Compare(modes[a.Transmitter()], modes[b.Transmitter()]),
			cmp.Compare(positions[a.Position], positions[b.Position]), cmp.Compare(a.Position, b.Position),
			cmp.Compare(a.FreqMHz, b.FreqMHz), cmp.Compare(a.Repeat, b.Repeat))
	})
}

// marks are the words that every page and every export of the run must carry.
func (d *document) marks() (marks []string) {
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
