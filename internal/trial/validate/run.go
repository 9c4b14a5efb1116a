package validate

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"sard/internal/trial"
	"sard/record"
)

// result is a finished study.
type result struct {
	study
	tests  []test
	faults []string
	// seconds is the campaign's bench time, and byPurpose the part in each kind of order.
	seconds   float64
	byPurpose map[record.Purpose]float64
	// checkSeconds is the bench time of the system checks before it, which are runs of their own.
	checkSeconds float64
	// predicted is the least bench time that the first order foresaw.
	predicted float64
	wall      time.Duration
	records   []record.Record
}

// test is a scanned test with its true averages.
type test struct {
	placedField
	record.Measurement
	points          int
	true1g, true10g float64
}

// runAll runs as many studies at a time as there are processors.
func runAll(ctx context.Context, studies []study, progress func(done, total int)) ([]*result, error) {
	results := make([]*result, len(studies))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	var mu sync.Mutex
	done := 0
	for i, s := range studies {
		group.Go(func() (err error) {
			if results[i], err = s.run(ctx); err != nil {
				return err
			}
			mu.Lock()
			defer mu.Unlock()
			done++
			if progress != nil {
				progress(done, len(studies))
			}
			return nil
		})
	}
	return results, group.Wait()
}

func (s study) run(ctx context.Context) (*result, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	c, scene, placed := s.layOut()
	o := observer{result: &result{study: s, byPurpose: map[record.Purpose]float64{}}, settled: map[record.Test]*record.Measurement{}}
	t := trial.Trial{Campaign: c, Strategy: s.strategy}
	t.Scene, t.Sim.Speed, t.Observe = scene, s.speed, o.observe
	began := time.Now()
	outcome, err := t.Run(ctx)
	if err != nil {
		return nil, err
	}
	if outcome.Stopped != nil {
		return nil, fmt.Errorf("%s: %w", s, outcome.Stopped)
	}
	r := o.result
	r.wall, r.seconds = time.Since(began), outcome.BenchSeconds
	if len(outcome.Contacts) > 0 {
		r.faults = append(r.faults, fmt.Sprintf("%s: the probe touched the phantom", s))
	}
	for _, row := range outcome.Tests {
		switch at := placed[testKey{row.Radio, row.Position}]; row.Status {
		case record.StatusMeasured, record.StatusEstimated:
			true1g, true10g := at.averages(o.centreMM)
			r.tests = append(r.tests, test{at, *o.settled[row.Test], row.Points, true1g, true10g})
		case record.StatusInvalid, record.StatusExcluded:
			r.faults = append(r.faults, fmt.Sprintf("%s at %g MHz (%s) is %s: %s", at.name, row.FreqMHz, s, row.Status, row.Reason))
		}
	}
	return r, nil
}

// averages returns the true averages when the device's centre is at centreMM on the phantom.
func (s placedField) averages(centreMM [2]float64) (sar1g, sar10g float64) {
	if s.phantom != leftHead && s.phantom != rightHead {
		return s.watts * s.SAR1g, s.watts * s.SAR10g
	}
	head := newBowl(s.phantom, [2]float64{centreMM[0] + s.offsetMM[0], centreMM[1] + s.offsetMM[1]}, s.at)
	return s.watts * head.peakAverage(1), s.watts * head.peakAverage(10)
}

// observer takes from the records what the results leave out.
type observer struct {
	*result
	settled  map[record.Test]*record.Measurement
	centreMM [2]float64
	inCheck  bool
	// purpose is that of the open order, and last the bench second of the record before.
	purpose record.Purpose
	last    float64
}

func (o *observer) observe(rec record.Record) {
	if rec.Start != nil {
		o.inCheck, o.last = rec.Start.Dipole != nil, 0
	}
	spent := rec.BenchSeconds - o.last
	o.last = rec.BenchSeconds
	if o.inCheck {
		o.checkSeconds += spent
		return
	}
	if o.keepRecords {
		o.records = append(o.records, rec)
	}
	switch {
	case rec.Order != nil && rec.Order.Placement != nil:
		o.purpose, o.centreMM = rec.Order.Purpose, rec.Order.Placement.CentreMM
		if rec.Order.ID == 1 && rec.Order.Left != nil {
			o.predicted = rec.Order.Left.LeastSeconds
		}
	case rec.Reading != nil, rec.Sweep != nil:
		o.byPurpose[o.purpose] += spent
	case rec.Result != nil:
		o.settled[rec.Result.Test] = rec.Result.Measurement
	}
}
