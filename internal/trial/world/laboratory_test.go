package world

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/input/lab"
	"sard/internal/service/journal"
	"sard/internal/service/station"
	"sard/internal/trial/operator"
	"sard/postproc"
	"sard/record"
)

// laboratory is a world on its bench, with the operator who follows the script.
type laboratory struct {
	*world
	outcome
	dir, benchText string
	station        *station.Station
	hands          *hilsim.Control
	helpers        sync.WaitGroup

	// stop ends the present run as Ctrl-C does.
	stop context.CancelFunc
	// order is the one being carried out. The counts are of the campaign's readings.
	order                  record.Order
	readings, zoomReadings int
}

func (l *laboratory) edit(edits ...*edit) error {
	for _, e := range edits {
		if e == nil {
			continue
		}
		before := l.benchText
		l.benchText = e.apply(before)
		if l.benchText == before {
			return fmt.Errorf("the bench file is unchanged after the operator %s", e.story)
		}
		l.tell("the operator %s", e.story)
	}
	return os.WriteFile(l.benchPath(), []byte(l.benchText), 0o600)
}

// work is the operator's day.
func (l *laboratory) work(ctx context.Context, c *campaign.Campaign) error {
	s, strategy := l.script, record.StrategySmart
	if s.fixedStrategy {
		strategy = record.StrategyFixed
	}
	job, err := station.CampaignJob(c, strategy, 0)
	if err != nil {
		return err
	}
	if err := errors.Join(l.checkSystem(ctx), l.edit(s.editAfterCheck)); err != nil {
		return err
	}
	work := station.Work{Job: job, Dir: filepath.Join(l.dir, "run")}
	finished, err := l.measure(ctx, work)
	if err != nil || !finished {
		return err
	}
	if s.retest && l.ending == incomplete {
		var again station.Work
		switch again, err = l.prepareRetest(ctx, work.Dir); {
		case errors.Is(err, station.ErrNothingToRetest):
			err = nil
		case err == nil:
			work = again
			finished, err = l.measure(ctx, work)
		}
	}
	if err != nil || !finished || !s.reprocess {
		return err
	}
	return l.reprocess(ctx, work.Dir)
}

// checkSystem makes the system check that the first radio needs, if the script has one.
func (l *laboratory) checkSystem(ctx context.Context) error {
	if !l.script.check {
		return nil
	}
	file, err := l.station.File()
	if err != nil {
		return err
	}
	job, err := station.CheckJob(file, l.radios[0].channelsMHz[0], "")
	if err != nil {
		return err
	}
	dir := filepath.Join(l.dir, "check-"+station.NewRunName())
	results, err := l.station.Run(ctx, station.Work{Job: job, Dir: dir})
	if results == nil {
		l.tell("the system check does not start: %v", err)
		return nil
	}
	l.tell("the system check: %s %q", results.Verdict, results.Reasons)
	l.verify(dir)
	return nil
}

// measure runs the work, and resumes it if it stops: at the operator's wish, or for a fault.
func (l *laboratory) measure(ctx context.Context, work station.Work) (finished bool, err error) {
	const maxStarts = 4
	if l.script.override {
		work.CheckOverride = "the dipole is away"
	}
	var results *postproc.Results
	for start := 1; start <= maxStarts && !finished && ctx.Err() == nil; start++ {
		var run context.Context
		run, l.stop = context.WithCancel(ctx)
		latest, cause := l.station.Run(run, work)
		stopped := run.Err() != nil
		l.stop()
		if latest == nil {
			l.refuse(cause)
			if len(l.faults) == 0 {
				break
			}
			continue // an instrument may answer the next time
		}
		results, finished = latest, latest.Finished
		l.note(results, cause)
		if stopped && !finished {
			err = l.editWhileStopped(ctx)
		}
		if err != nil {
			return false, err
		}
	}
	if results != nil {
		l.verify(work.Dir)
	}
	return finished, nil
}

func (l *laboratory) editWhileStopped(ctx context.Context) error {
	e := l.script.editAtStop
	l.script.editAtStop = nil
	if err := l.edit(e); err != nil {
		return err
	}
	// An operator who knows that the liquid's entry has changed checks the bench again.
	if e == noteTemperature {
		return l.checkSystem(ctx)
	}
	return nil
}

func (l *laboratory) note(results *postproc.Results, cause error) {
	l.conclude(results.Verdict, results.Scope == record.ScopeFull, results.Reasons)
	var highest postproc.TestResult
	for _, test := range results.Tests {
		if test.Reported1g > highest.Reported1g {
			highest = test
		}
	}
	l.tell("%s after %d readings (error: %v); the highest reported 1 g SAR is %.3g W/kg, in %s",
		l.ending, l.readings, cause, highest.Reported1g, highest.Name())
}

func (l *laboratory) verify(dir string) {
	audit, err := postproc.Verify(journal.Records(dir))
	if err != nil || len(audit.Differences) > 0 {
		l.breach("%s does not verify: %v %q", filepath.Base(dir), err, audit.Differences)
	}
}

func (l *laboratory) prepareRetest(ctx context.Context, source string) (station.Work, error) {
	if l.script.charge {
		l.tell("the operator charges the battery")
		if err := l.hands.Battery(ctx, 0); err != nil {
			return station.Work{}, err
		}
	}
	l.tell("the operator retests")
	return station.Retest(ctx, source, filepath.Join(l.dir, "retest"), station.NewRunName(), "")
}

// reprocess does what `sard reprocess` does: with --bench if the script edits the file for it.
func (l *laboratory) reprocess(ctx context.Context, source string) error {
	if err := l.edit(l.script.editToReprocess); err != nil {
		return err
	}
	file, err := l.station.File()
	if err != nil {
		return err
	}
	unchanged := func(recorded json.RawMessage) (json.RawMessage, error) { return recorded, nil }
	revision := postproc.Revision{Campaign: unchanged, Bench: unchanged, Version: "test", Now: time.Now().UTC()}
	if l.script.editToReprocess != nil {
		revision.Bench = func(recorded json.RawMessage) (json.RawMessage, error) {
			return bench.Revise(recorded, func(was *lab.Lab) { was.Probe, was.Liquids = file.Probe, file.Liquids })
		}
	}
	l.tell("the operator reprocesses")
	dir, name := filepath.Join(l.dir, "reprocessed"), station.NewRunName()
	err = journal.Create(ctx, dir, func(add func(*record.Record) error) error {
		return postproc.Reprocess(journal.Records(source), revision, func(r *record.Record) error {
			r.Run = name
			return add(r)
		})
	})
	if err != nil {
		return err
	}
	audit, err := postproc.Verify(journal.Records(dir))
	if err != nil || len(audit.Differences) > 0 {
		return errors.Join(fmt.Errorf("the reprocessed run does not verify: %q", audit.Differences), err)
	}
	l.note(&audit.Results, nil)
	return nil
}

// observer follows the records, and does what the script has for that moment. The bench waits for it.
func (l *laboratory) observer(ctx context.Context) func(record.Record) {
	return func(r record.Record) {
		var err error
		switch {
		case r.Order != nil:
			l.order = *r.Order
			// A call names no radio, and a bench that is taken for real does not tell the simulator.
			if l.script.realBench && r.Order.Signal.Band != "" {
				err = operator.Obey(ctx, l.hands, &record.Prompt{Action: record.ActionMode, Signal: &r.Order.Signal})
			}
		case r.Reading != nil && l.order.Signal.Technology != record.TechnologyDipole:
			err = l.afterReading(ctx)
		case r.State != nil && r.State.To == record.StatePaused:
			l.command(record.VerbResume)
		}
		if err != nil {
			l.breach("the operator's hands failed: %v", err)
		}
	}
}

// command does not wait for the answer, which comes from the goroutine that calls the observer.
func (l *laboratory) command(verb record.Verb) {
	l.helpers.Go(func() {
		_, _ = l.station.Execute(verb, record.Command{By: "operator"}) // the run may have ended meanwhile
	})
}

func (l *laboratory) afterReading(ctx context.Context) error {
	s := &l.script
	l.readings++
	if l.readings == s.pauseAfter {
		l.tell("the operator pauses after %d readings", l.readings)
		l.command(record.VerbPause)
	}
	if l.readings == s.stopAfter {
		l.stop()
	}
	if err := l.followOutage(ctx); err != nil {
		return err
	}
	if s.batteryLossDB == 0 || l.order.Purpose != record.PurposeZoom || !s.tiresAnywhere && l.order.Test.Position != l.hot.name {
		return nil
	}
	l.zoomReadings++
	if l.zoomReadings != s.tiresAfter {
		return nil
	}
	l.tell("the battery loses %g dB in the zoom scan of %s", s.batteryLossDB, l.order.Test.Name())
	if s.stopWhenTired {
		l.stop()
	}
	return l.hands.Battery(ctx, s.batteryLossDB)
}
