package replay

import (
	"errors"
	"fmt"
	"slices"

	"sard/internal/base/sliding"
	"sard/record"
)

// MaxStepS is the longest time between two readings of a log that is no gap.
const MaxStepS = 0.5

// Moment is a reading of a log. Its seconds count from the log's first cue.
type Moment struct {
	FromS, ToS float64
	// StepS is how long the reading took to come. It is more than ToS less FromS if the computer slept.
	StepS   float64
	Request int
	// SAR is what the reading comes to for each of the log's parts, whose signals the probe weighs differently.
	SAR []float64
}

// logState is what is needed to turn the records of the present log into moments.
type logState struct {
	converters []*Converter
	request    int
	// beganS is the bench second of the first cue, and last the record of that cue or of the last reading.
	beganS float64
	last   record.Record
}

func (r *Run) openLog(o *record.Order) error {
	r.log = logState{request: -1}
	if (o.Log != nil) != (o.Purpose == record.PurposeLog) {
		return errors.New("its purpose and its log do not agree")
	}
	if o.Log == nil {
		return nil
	}
	isStray := func(q record.Request) bool { return q.Part < 0 || q.Part >= len(o.Log.Parts) }
	if len(o.Points) != 1 || slices.ContainsFunc(o.Log.Requests, isStray) {
		return errors.New("a log has one point, and a part for each request")
	}
	for _, part := range o.Log.Parts {
		converter, unfit := r.Bench.Converter(o.Placement.Phantom, part.Signal)
		if unfit != nil {
			return errors.New(unfit.Text)
		}
		r.log.converters = append(r.log.converters, converter)
	}
	return nil
}

func (r *Run) addCue(rec record.Record) error {
	o, cue := &r.Order, rec.Cue
	if r.Scan == nil || o.Log == nil || o.ID != cue.Order || cue.Request != r.log.request+1 || cue.Request >= len(o.Log.Requests) {
		return fmt.Errorf("request %d of order %d is not the one that was due", cue.Request, cue.Order)
	}
	if cue.Request == 0 {
		r.log.beganS, r.log.last = rec.BenchSeconds, rec
	}
	r.log.request, r.converter = cue.Request, r.log.converters[o.Log.Requests[cue.Request].Part]
	return nil
}

func (r *Run) addMoment(rec record.Record) error {
	log := &r.log
	m := Moment{FromS: log.last.BenchSeconds - log.beganS, ToS: rec.BenchSeconds - log.beganS, Request: log.request}
	if log.request < 0 || !(m.ToS >= m.FromS) {
		return errors.New("it comes before its log's first cue, or its time goes back")
	}
	m.StepS = m.ToS - m.FromS
	if !r.Simulated {
		m.StepS = max(m.StepS, rec.Time.Sub(log.last.Time).Seconds())
	}
	for _, converter := range log.converters {
		sample, _ := converter.sample(rec.Reading, r.zero.Volts)
		m.SAR = append(m.SAR, sample.SAR)
	}
	log.last, r.Scan.Moments = rec, append(r.Scan.Moments, m)
	return nil
}

// Logged returns the attempt's log, if it has readings, and its parts as they are best known. Else the scan is nil.
func (a *Attempt) Logged() (*Scan, []record.LogPart) {
	logs := a.With(record.PurposeLog)
	if len(logs) == 0 || len(logs[0].Moments) == 0 {
		return nil, nil
	}
	if o := a.Outcome; o != nil && o.Averaging != nil && o.Averaging.Seconds > 0 && len(o.Averaging.Parts) == len(logs[0].Log.Parts) {
		return logs[0], o.Averaging.Parts
	}
	return logs[0], logs[0].Log.Parts
}

// Reported scales a moment to the reported SAR of a part's test.
func (m Moment) Reported(parts []record.LogPart, part int) float64 {
	if !(parts[part].ReferenceWKg > 0) {
		return 0
	}
	return m.SAR[part] * parts[part].ReportedWKg / parts[part].ReferenceWKg
}

// Cued is the part that was to transmit at a moment of the log.
func (s *Scan) Cued(m Moment) int { return s.Log.Requests[m.Request].Part }

// Sum gives each moment of a log with readings to one part, with a value. A gap counts as silence.
func (s *Scan) Sum(parts []record.LogPart, assign func(Moment) (part int, value float64)) (sum sliding.Sum) {
	points := make([][]sliding.Point, len(parts))
	for _, m := range s.Moments {
		own, value := assign(m)
		for part := range parts {
			point := sliding.Point{TimeS: m.FromS}
			if part == own && m.StepS <= MaxStepS {
				point.Value = value
			}
			points[part] = append(points[part], point)
		}
	}
	end := sliding.Point{TimeS: s.Moments[len(s.Moments)-1].ToS}
	for i, part := range parts {
		sum = append(sum, sliding.Term{Log: sliding.NewLog(append(points[i], end)), WindowS: part.WindowS})
	}
	return sum
}

// Means is the log as reported SAR, with each moment given to the part that was cued.
func (s *Scan) Means(parts []record.LogPart) sliding.Sum {
	return s.Sum(parts, func(m Moment) (int, float64) { return s.Cued(m), m.Reported(parts, s.Cued(m)) })
}

// CuesS has the second at which each request of a log with readings began, and then that of the last reading.
func (s *Scan) CuesS() (seconds []float64) {
	for _, m := range s.Moments {
		for len(seconds) <= m.Request {
			seconds = append(seconds, m.FromS)
		}
	}
	return append(seconds, s.Moments[len(s.Moments)-1].ToS)
}
