package station

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"sard/drivers/keyer"
	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/postproc"
	"sard/record"
	"sard/sequencer"
)

// DefaultStrategy is used where none is named.
const DefaultStrategy = record.StrategySmart

// CampaignJob is the job of running a campaign.
func CampaignJob(c *campaign.Campaign, strategy record.Strategy, accuracy float64) (record.Job, error) {
	content, err := json.Marshal(c)
	return record.Job{Title: c.Device.Name, Campaign: content, Strategy: cmp.Or(strategy, DefaultStrategy), Accuracy: accuracy}, err
}

// CheckJob is the job of a system check with the dipole nearest to a frequency.
// It scans as smart tests do, so that it verifies the area estimate which they use.
func CheckJob(file *bench.File, freqMHz float64, phantom string) (record.Job, error) {
	dipole, err := file.DipoleFor(freqMHz)
	return record.Job{
		Title: fmt.Sprintf("System check at %g MHz", dipole.FreqMHz), Strategy: record.StrategySmart,
		Dipole: &record.DipoleJob{FreqMHz: dipole.FreqMHz, Phantom: cmp.Or(phantom, "flat")},
	}, err
}

// Prepare returns a job's first record, or refuses a job that the bench is not equipped for.
func Prepare(file *bench.File, job record.Job) (record.Start, *postproc.Preview, error) {
	recorded, err := file.Recorded()
	if err != nil {
		return record.Start{}, nil, err
	}
	start := record.Start{Job: job, Bench: recorded}
	if _, err := new(record.Chain).Seal(&record.Record{Body: record.Body{Start: &start}}); err != nil {
		return start, nil, InputError{err}
	}
	preview, err := postproc.NewPreview(start, time.Now())
	if err != nil {
		return start, nil, InputError{err}
	}
	cell, err := file.Cell(*file.Robot.Down)
	if err != nil {
		return start, nil, InputError{err}
	}
	for _, name := range preview.Phantoms {
		_, missing := cell.Phantom(name)
		err = errors.Join(err, missing)
	}
	if file.Tester != nil {
		err = errors.Join(err, checkCalls(preview.Signals))
	}
	_, unkeyed := keyersFor(file, preview.Signals, zerolog.Nop())
	err = errors.Join(err, unkeyed)
	switch {
	case job.Dipole != nil && (file.PowerMeter == nil || file.Generator == nil):
		err = errors.Join(err, errors.New("a system check needs a `generator` and a `power_meter`; add them to the bench file"))
	case preview.NeedsMeter && file.PowerMeter == nil:
		err = errors.Join(err, errors.New("the bench has no `power_meter`; add one, or give every channel's conducted_dbm in the campaign"))
	}
	if err != nil {
		return start, nil, InputError{err}
	}
	return start, preview, nil
}

// checkCalls finds the first signal that a radio tester would be asked for, and could not make.
func checkCalls(signals []record.Signal) error {
	for _, signal := range signals {
		if signal.Band == "" {
			continue
		}
		if err := sequencer.CallOf(signal).Validate(); err != nil {
			return fmt.Errorf("radio %s: %w", signal.Radio, err)
		}
	}
	return nil
}

// keyersFor returns the keyers that the signals name. On a simulated bench, the operator stands in for one that the file lacks,
// so that a laboratory's campaigns run there as they are.
func keyersFor(file *bench.File, signals []record.Signal, log zerolog.Logger) (*keyer.Set, error) {
	var keyed []keyer.Signal
	for _, signal := range signals {
		if file.Simulator == nil || slices.ContainsFunc(file.Keyers, func(k keyer.Config) bool { return k.Name == signal.Keyer }) {
			keyed = append(keyed, sequencer.KeyingOf(signal))
		}
	}
	return keyer.NewSet(file.Keyers, keyed, filepath.Dir(file.Path), log)
}
