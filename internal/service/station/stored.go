package station

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"

	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/input/lab"
	"sard/internal/input/note"
	"sard/record"
)

// stored is what a folder already holds.
type stored struct {
	start    *record.Record
	bench    json.RawMessage
	progress record.Progress
	// job is as last amended.
	job       record.Job
	isAmended bool
	notes     note.Tally
}

func (s *stored) add(r record.Record) error {
	s.progress.Add(r)
	if r.Start != nil {
		s.start, s.bench, s.job = &r, r.Start.Bench, r.Start.Job
	}
	s.notes.Add(r.Note)
	if r.Session != nil && r.Session.RetestOf != nil {
		s.isAmended = true
		if a := r.Session.Amendment; a != nil && a.Campaign != nil {
			s.job.Campaign = a.Campaign
		}
	}
	if r.Session != nil && r.Session.Bench != nil {
		s.bench = r.Session.Bench
	}
	return nil
}

// admits says whether a folder can take this run.
func (s *stored) admits(dir string, file *bench.File, start record.Start) error {
	if s.start == nil {
		return nil
	}
	recorded, err := lab.FromRecord(s.bench)
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", dir, err)
	case s.start.Start.Source != nil && !s.isAmended:
		return fmt.Errorf("%s holds a reprocessed run; choose another --out, or measure what it lacks with `sard retest`", dir)
	case s.start.Start.Source != nil && isUncorrected(recorded.Probe, file.Probe):
		return fmt.Errorf("%s was reprocessed with a corrected calibration of probe %s; put that into the bench file", dir, file.Probe.Serial)
	case !sameJob(s.job, start.Job):
		return fmt.Errorf("%s holds a run of another campaign or strategy (%s, %s); choose another --out",
			dir, s.start.Start.Title, s.start.Start.Strategy)
	case s.start.Bench != file.Name || (recorded.Simulator == nil) != (file.Simulator == nil):
		return fmt.Errorf("%s holds a run on another bench (%s); resume it there, or choose another --out", dir, s.start.Bench)
	case s.progress.Outcome != "" && benchDiffers(s.bench, start.Bench):
		return fmt.Errorf("%s holds a finished run, made with another bench file or scene; choose another --out", dir)
	}
	return nil
}

// isUncorrected reports whether two calibrations differ, though they claim to be the same certificate.
func isUncorrected(was, now lab.Probe) bool {
	a, errWas := json.Marshal(was)
	b, errNow := json.Marshal(now)
	return was.Serial == now.Serial && was.Calibrated == now.Calibrated && (errWas != nil || errNow != nil || !bytes.Equal(a, b))
}

// sameJob compares by content, since a later release may write the same campaign with more keys.
func sameJob(was, now record.Job) bool {
	if was.Campaign == nil || now.Campaign == nil {
		return reflect.DeepEqual(was, now)
	}
	c, err := campaign.FromRecord(was.Campaign)
	if err != nil {
		return false
	}
	rewritten, err := json.Marshal(c)
	return err == nil && bytes.Equal(rewritten, now.Campaign) && was.Strategy == now.Strategy && was.Accuracy == now.Accuracy &&
		reflect.DeepEqual(was.Part, now.Part)
}

// benchDiffers compares what results depend on. Addresses may change freely.
func benchDiffers(a, b json.RawMessage) bool {
	var was, now struct {
		lab.Lab
		Simulator struct{ Scene string }
		Robot     struct {
			Profile  string
			OriginMM [3]float64 `json:"origin_mm"`
		}
		Keyers []struct {
			lab.Keyer
			Start, Stop, Check, Names json.RawMessage
		}
	}
	return json.Unmarshal(a, &was) != nil || json.Unmarshal(b, &now) != nil || !reflect.DeepEqual(was, now)
}
