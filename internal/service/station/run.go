package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"sard/internal/base/version"
	"sard/internal/input/bench"
	"sard/internal/input/lab"
	"sard/internal/service/bus"
	"sard/internal/service/instruments"
	"sard/internal/service/journal"
	"sard/internal/service/signature"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
	"sard/sequencer"
)

// Work is a job, and the folder for its records.
type Work struct {
	record.Job
	Dir string
	// Run names a new run; without it one is made up. A folder that holds a run keeps its name.
	Run string
	// CheckOverride is the operator's reason for measuring with no current system check.
	CheckOverride string
	// By is whoever starts the work.
	By string
	// IsDone is set for an amendment that needed no bench. Its folder has the verdict, and lacks only the report.
	IsDone bool

	isOwnCheck bool
}

// NewRunName returns a name that sorts by time.
func NewRunName() string {
	return fmt.Sprintf("%s-%06x", time.Now().UTC().Format(runNameTime), rand.N(1<<24))
}

const runNameTime = "20060102-150405"

// TimeOfRunName is when NewRunName made a name. It is zero for any other.
func TimeOfRunName(name string) time.Time {
	made, _ := time.Parse(runNameTime, name[:min(len(name), len(runNameTime))])
	return made
}

// Run does the work, or goes on with it if its folder holds an unfinished run of the same job.
// It returns results whenever the run has records, with an error too if it has no verdict or leaves an alarm.
func (s *Station) Run(ctx context.Context, work Work) (*postproc.Results, error) {
	work.CheckOverride = strings.TrimSpace(work.CheckOverride)
	file, err := s.File()
	if err != nil {
		return nil, err
	}
	start, preview, err := Prepare(file, work.Job)
	if err != nil {
		return nil, err
	}
	if err := report.CheckOverwrite(journal.Records(work.Dir), work.Dir); err != nil {
		return nil, InputError{err}
	}
	var before stored
	records, err := journal.Open(work.Dir, before.add)
	if err != nil {
		return nil, InputError{err}
	}
	defer records.Close()
	if err := before.admits(work.Dir, file, start); err != nil {
		return nil, InputError{err}
	}
	if before.isAmended && before.progress.Outcome == "" {
		if preview.FreqsMHz, err = freqsLeft(work.Dir, start); err != nil {
			return nil, InputError{err}
		}
	}
	if signature.IsSigned(work.Dir) {
		return signedResults(work.Dir)
	}
	if before.progress.Outcome != "" {
		s.options.Log.Info().Str("folder", work.Dir).Msg("the folder holds this run, finished; nothing is measured again")
		err = errors.Join(s.recallAlarm(before.progress.Alarm), s.finish(ctx, records, before.progress))
	} else {
		err = s.measure(ctx, file, work, start, preview, records, before)
	}
	if records.End().Seq == 0 {
		return nil, err
	}
	// After a power cut, the results must not cover more records than the disk has.
	if _, flushing := records.Sync(); flushing != nil {
		return nil, errors.Join(err, flushing)
	}
	results, writing := report.Write(journal.Records(work.Dir), work.Dir)
	if results.Run == "" {
		return nil, errors.Join(err, writing)
	}
	if work.Dipole != nil && len(results.Checks) > 0 && file.ChecksPath() != "" {
		writing = errors.Join(writing, bench.AddCheck(file.ChecksPath(), results.Checks[0]))
	}
	return &results, errors.Join(err, writing)
}

// freqsLeft are those that an amended run may still measure at. Only they need a system check.
func freqsLeft(dir string, start record.Start) ([]float64, error) {
	run, err := postproc.Replay(journal.Records(dir))
	if err != nil {
		return nil, err
	}
	left, err := run.PreviewOn(start.Bench, time.Now())
	if err != nil {
		return nil, err
	}
	return left.FreqsMHz, nil
}

// signedResults leaves the folder as it was signed.
func signedResults(dir string) (*postproc.Results, error) {
	run, err := postproc.Replay(journal.Records(dir))
	if err != nil {
		return nil, err
	}
	return new(run.Results()), nil
}

func (s *Station) measure(ctx context.Context, file *bench.File, work Work, start record.Start, preview *postproc.Preview,
	records *journal.Writer, before stored) error {
	session := record.Session{Version: version.String(), CheckOverride: work.CheckOverride, By: work.By}
	if before.start != nil {
		session.Part = 1 + slices.IndexFunc(before.start.Start.Parts, func(p record.PartOrigin) bool { return p.Bench == file.Name })
	}
	var err error
	session.Checks, err = s.currentChecks(ctx, file, work, preview)
	if err != nil {
		return err
	}
	s.warn(work, preview)
	opened, err := s.openInstruments(ctx, file)
	if err != nil {
		return err
	}
	defer opened.Close()
	keyers, err := keyersFor(file, preview.Signals, s.options.Log)
	if err != nil {
		return InputError{err}
	}
	defer keyers.Close()
	if prefix := file.KeyerMarks(); prefix != "" {
		keyers.KeepMarks(prefix)
	}
	opened.Keyers, session.Instruments = keyers, opened.Found
	session.Checks = lab.WithReadout(session.Checks, lab.ReadoutOf(start.Bench, opened.Found))
	if err := s.requireChecks(file, work, preview, session.Checks); err != nil {
		return fmt.Errorf("the readout is not the one that the system checks were made with, or a gantry has another origin:\n%w", err)
	}

	rec := s.newRecorder(records, cmp.Or(before.progress.Run, work.Run, NewRunName()), before.progress)
	defer rec.close(ctx)
	rec.progress.State, rec.progress.Prompt, rec.progress.Title = record.StateStarting, nil, work.Title
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	if file.Simulator == nil && work.CheckOverride == "" {
		// A campaign can outlast its system checks. It then stops, to be resumed after new ones.
		rec.admit = func(o *record.Order) error {
			if o.Purpose == record.PurposePower {
				return nil
			}
			inForce := file.ChecksInForce(session.Checks, s.now())
			_, err := file.CheckFor(inForce, o.Signal.FreqMHz)
			if err != nil {
				err = s.lackOfChecks(file, err, file.DipolesNeeded(inForce, []float64{o.Signal.FreqMHz}))
				stop(err)
			}
			return err
		}
	}
	opened.Clock = rec
	if s.control != nil && s.pace != 1 {
		opened.Stepper = s.control
	}
	seq := sequencer.New(opened.Bench, rec)
	if before.start == nil {
		err = rec.Append(ctx, record.Body{Start: &start})
	} else {
		s.options.Log.Info().Str("run", rec.run).Int64("after_record", before.progress.Seq).Msg("resuming run")
		if benchDiffers(before.bench, start.Bench) {
			session.Bench = start.Bench
		}
	}
	if err == nil {
		err = rec.Append(ctx, record.Body{Session: &session})
	}
	if err != nil {
		return err
	}
	rec.notes, rec.isOwnCheck = before.notes, work.isOwnCheck
	s.setSequencer(seq, rec)
	defer s.setSequencer(nil, nil)
	defer rec.refuseNotes()
	if err := s.runSequencer(ctx, seq); err != nil {
		return err
	}
	return rec.awaitEnd(ctx)
}

// finish does what a crash just after the verdict left undone: the last change of state, and telling
// the watchers. A stream that has never heard of the run has none.
func (s *Station) finish(ctx context.Context, records *journal.Writer, progress record.Progress) error {
	_, unheard := s.Conn.Last(ctx, s.Name, progress.Run, record.KindStart)
	if progress.State == record.StateFinished && unheard != nil && (s.options.Queue == nil || errors.Is(unheard, bus.ErrNotKept)) {
		return nil
	}
	rec := s.newRecorder(records, progress.Run, progress)
	defer rec.close(ctx)
	if progress.State != record.StateFinished {
		if err := rec.Append(ctx, record.Body{State: &record.Change{To: record.StateFinished, Alarm: rec.progress.Alarm}}); err != nil {
			return err
		}
	}
	return rec.awaitEnd(ctx)
}

// warn logs what is known to be amiss before anything moves.
func (s *Station) warn(work Work, preview *postproc.Preview) {
	log := s.options.Log
	for _, unfit := range preview.Unfit {
		log.Warn().Str("cause", unfit).Msg("the verdict will be incomplete")
	}
	if work.Campaign == nil {
		return
	}
	assessment := preview.Assessment()
	for _, obstacle := range assessment.Obstacles {
		log.Warn().Str("cause", obstacle).Msg("the device cannot pass, whatever is measured")
	}
	if s.options.Scene != nil {
		for _, stranger := range strangersInScene(s.options.Scene, assessment.Tests, preview.Ports()) {
			log.Warn().Msg(stranger)
		}
	}
}

func (s *Station) setSequencer(seq *sequencer.Sequencer, rec *recorder) {
	s.update(true, func(*record.Snapshot) { s.sequencer, s.recorder = seq, rec })
}

// openTries outlasts an instrument that is still blocked by the client before.
const openTries = 3

func (s *Station) openInstruments(ctx context.Context, file *bench.File) (*instruments.Set, error) {
	for try := 1; ; try++ {
		opened, err := instruments.Open(ctx, file, instruments.Options{Pace: s.pace, Log: s.options.Log})
		s.update(true, func(snapshot *record.Snapshot) { snapshot.Instruments = opened.Found })
		if err == nil {
			for _, found := range opened.Found {
				if found.Notice != "" {
					s.options.Log.Warn().Str("instrument", found.Identity).Msg(found.Notice)
				}
			}
			return opened, nil
		}
		_ = opened.Close() // the failure to open is the one that matters
		if try == openTries || ctx.Err() != nil {
			return nil, fmt.Errorf("%w\n`sard bench check` tries each instrument", err)
		}
	}
}
