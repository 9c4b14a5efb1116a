package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sard/internal/input/campaign"
	"sard/record"
)

// A device that averages its power is tested at a steady one. Each of the campaign's sequences must then show that its mean
// SAR stays within the limit, and at the level of those tests, whatever the network asks for.

// logPercent covers the error of the log itself, when its mean is held against the steady result.
const logPercent = 3

// AveragingTask asks for the log of a sequence.
type AveragingTask struct {
	// Task is the test at whose peak the probe is parked.
	Task
	Sequence string
	Parts    []AveragingPart
	Requests []record.Request
	// AllowedPercent is how far the mean may lie above the parts' results, for those to stand.
	LimitWKg, AllowedPercent float64
	ByOperator               bool
}

// AveragingPart is a transmitter of a sequence.
type AveragingPart struct {
	record.LogPart
	ConductedDBm float64
}

// Averaging is how a sequence stands.
type Averaging struct {
	Sequence string    `json:"sequence"`
	Status   SumStatus `json:"status"`
	Reason   string    `json:"reason"`
	// Log is nil until the sequence has been played.
	Log *record.Averaging `json:"log,omitempty"`
}

// AddAveraging takes the outcome of an AveragingTask. An overshoot that is allowed counts in the sums from then on.
func (p *Plan) AddAveraging(a record.Averaging) {
	p.averagings = append(p.averagings, a)
	for _, part := range a.Parts {
		for _, r := range p.radiosNamed[part.Test.Radio] {
			if !a.Exceeded && a.OvershootPercent > max(logPercent, 100*r.overshoot) {
				r.overshoot = a.OvershootPercent / 100
				r.touch()
			}
		}
	}
}

// exposureAsSAR is a valid row's reported SAR, or the SAR with the same share of its limit as its power density, if that is higher.
func (r *row) exposureAsSAR() float64 {
	if d := r.density(); d.Quantity != "" {
		return max(r.reportedSAR(), d.WM2/d.LimitWM2*r.limit().SAR)
	}
	return r.reportedSAR()
}

// chosen lists the tests that a part of a sequence could be scaled to, the highest first.
func (p *Plan) chosen(choice campaign.Choice) (rows []*row) {
	for _, r := range p.radiosNamed[choice.Radio] {
		for row := range r.allRows {
			if row.isJudged() && row.hasSignal() && choice.Holds(row.test, r.port) {
				rows = append(rows, row)
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b *row) int {
		return cmp.Or(cmp.Compare(b.share(), a.share()), cmp.Compare(b.reportedSAR(), a.reportedSAR()))
	})
	return rows
}

// parking is the test at whose peak a sequence is played, and for each of its parts the test that it is scaled to.
type parking struct {
	at       *row
	scaledTo []*row
}

// park scales each transmitter of a handover to its highest test, wherever that is, since the device shares one budget between them.
// It parks the probe where the weakest of them is strongest. Without an obstacle, the tests are there.
func (p *Plan) park(s *campaign.Sequence) (k parking, obstacle string) {
	choices, _ := s.Resolve()
	var candidates [][]*row
	for _, choice := range choices {
		own := p.chosen(choice)
		if len(own) == 0 {
			return parking{}, fmt.Sprintf("no test of %s with the keys given has a measured SAR; give fewer keys", choice.Name())
		}
		if slices.Contains(k.scaledTo, own[0]) {
			return parking{}, "it would hand over from " + own[0].test.Transmitter().Name() + " to itself; name its first antenna and state too"
		}
		if windowS, _ := p.campaign.Rules.Window(own[0].test.FreqMHz); s.Seconds() <= windowS {
			return parking{}, fmt.Sprintf("it does not outlast the averaging time of %g s; play a longer one", windowS)
		}
		candidates, k.scaledTo = append(candidates, own), append(k.scaledTo, own[0])
	}
	best := -1.0
	for _, first := range candidates[0] {
		weakest := first.share()
		for _, own := range candidates[1:] {
			if i := slices.IndexFunc(own, func(r *row) bool { return r.position == first.position }); i >= 0 {
				weakest = min(weakest, own[i].share())
			} else {
				weakest = 0
			}
		}
		if weakest > best && (s.Position == "" || first.series.position.near.Position == s.Position) {
			k.at, best = first, weakest
		}
	}
	if k.at == nil {
		return parking{}, fmt.Sprintf("%s has no measured SAR in the position %s; name another, or none", choices[0].Name(), s.Position)
	}
	if len(choices) == 1 {
		k.scaledTo[0] = k.at
	}
	return k, ""
}

// share is how much of its limits a valid row uses up.
func (r *row) share() float64 { return r.exposureAsSAR() / r.limit().SAR }

func (p *Plan) averagingTask(s *campaign.Sequence, k parking) *AveragingTask {
	task := &AveragingTask{Task: k.at.task(cause{codeAveraging, "the campaign has this sequence for the device's time averaging"}),
		Sequence: s.Name, LimitWKg: k.scaledTo[0].limit().SAR, ByOperator: s.ByOperator}
	task.Test = k.at.scan.Test // its lender's, if it has one
	task.AllowedPercent = (100+logPercent)*math.Pow(10, s.UncertaintyDB/10) - 100
	_, task.Requests = s.Resolve()
	for i, r := range k.scaledTo {
		sent := r.carrier
		if i == 0 {
			sent = k.at.carrier
		}
		part := record.LogPart{Test: r.scan.Test, Signal: sent.signal, ReportedWKg: r.share() * task.LimitWKg}
		part.WindowS, _ = p.campaign.Rules.Window(sent.signal.FreqMHz)
		task.Parts = append(task.Parts, AveragingPart{part, sent.powerDBm})
	}
	return task
}

// averagingOf returns the log that settles a sequence, or nil. One that shows too much stands whatever is measured later.
func (p *Plan) averagingOf(s *campaign.Sequence, k parking) (found *record.Averaging) {
	isScaledTo := func(part record.LogPart, r *row) bool {
		return part.Test == r.scan.Test && math.Abs(part.ReportedWKg/k.scaledTo[0].limit().SAR/r.share()-1) < 1e-6
	}
	for i, a := range p.averagings {
		switch {
		case a.Sequence != s.Name:
		case a.Exceeded:
			return &p.averagings[i]
		case slices.EqualFunc(a.Parts, k.scaledTo, isScaledTo):
			found = &p.averagings[i]
		}
	}
	return found
}

// nextAveraging prefers a sequence for which the device need not move.
func (p *Plan) nextAveraging() (next *AveragingTask) {
	if p.opts.Screening {
		return nil
	}
	nearest := len(p.positions)
	for i := range p.campaign.TimeAveraging {
		s := &p.campaign.TimeAveraging[i]
		if k, _ := p.park(s); k.at != nil && p.averagingOf(s, k) == nil && p.ahead(k.at.position) < nearest {
			next, nearest = p.averagingTask(s, k), p.ahead(k.at.position)
		}
	}
	return next
}

// averagingFor returns the task that a recorded log answers, or nil.
func (p *Plan) averagingFor(a *record.Averaging) *AveragingTask {
	i := slices.IndexFunc(p.campaign.TimeAveraging, func(s campaign.Sequence) bool { return s.Name == a.Sequence })
	if i < 0 {
		return nil
	}
	s := &p.campaign.TimeAveraging[i]
	k, _ := p.park(s)
	if k.at == nil {
		return nil
	}
	// A log that shows too much keeps its own tests, though others may have come out higher since.
	tests := []record.Test{a.Test}
	for _, part := range a.Parts {
		tests = append(tests, part.Test)
	}
	isHighest := func(part record.LogPart, r *row) bool { return part.Test == r.scan.Test }
	if rows := p.validRows(tests...); a.Exceeded && len(rows) == 1+len(k.scaledTo) &&
		(a.Test != k.at.scan.Test || !slices.EqualFunc(a.Parts, k.scaledTo, isHighest)) {
		k = parking{at: rows[0], scaledTo: rows[1:]}
	}
	return p.averagingTask(s, k)
}

// AveragingSeconds is the length of the sequences that have not been played.
func (p *Plan) AveragingSeconds() (seconds float64) {
	for _, s := range p.campaign.TimeAveraging {
		choices, _ := s.Resolve()
		isOwn := len(choices) > 0 && p.isOwn(choices[0].Radio)
		if isOwn && !p.opts.Screening && !slices.ContainsFunc(p.averagings, func(a record.Averaging) bool { return a.Sequence == s.Name }) {
			seconds += s.Seconds()
		}
	}
	return seconds
}

func (p *Plan) assessAveraging(j *judgement) (list []Averaging) {
	for i := range p.campaign.TimeAveraging {
		list = append(list, p.judgeSequence(&p.campaign.TimeAveraging[i], j))
		j.notice("time averaging is shown only for the campaign's sequences; which of them a regulator wants is not checked")
	}
	return list
}

func (p *Plan) judgeSequence(s *campaign.Sequence, j *judgement) Averaging {
	k, obstacle := p.park(s)
	a := Averaging{Sequence: s.Name, Status: SumOpen, Log: p.averagingOf(s, k)}
	name := fmt.Sprintf("time averaging, %q", s.Name)
	switch {
	case a.Log == nil && (k.at != nil || p.hasTestsLeft(s)):
		a.Reason = "it is played once the tests at steady power are done"
		j.wait(CodeMoreToMeasure, "%s is still to be played", name)
		return a
	case a.Log == nil:
		a.Reason = obstacle
	case !a.Log.Status.HasValues():
		a.Reason = "the log is invalid: " + a.Log.Reason
	case a.Log.Exceeded:
		a.Status, a.Reason = SumOver, a.Log.Reason
	default:
		a.Status, a.Reason = SumMet, a.Log.Reason
		if beyond := p.judgeOvershoot(a.Log, name, j); beyond != "" {
			a.Status, a.Reason = SumOpen, a.Reason+"; "+beyond
		}
	}
	switch a.Status {
	case SumOver:
		j.fail("%s: %s", name, a.Reason)
	case SumOpen:
		j.incomplete(CodeAveragingOpen, "%s: %s", name, a.Reason)
	}
	if a.Log != nil && a.Log.Status.HasValues() {
		j.rests([]string{"time averaging is validated by one point's SAR, scaled to the test at steady power"})
		for _, part := range a.Log.Parts {
			_, unconfirmed := p.campaign.Rules.Window(part.Test.FreqMHz)
			j.rests(unconfirmed)
		}
	}
	return a
}

func (p *Plan) hasTestsLeft(s *campaign.Sequence) bool {
	choices, _ := s.Resolve()
	return slices.ContainsFunc(choices, func(c campaign.Choice) bool {
		return slices.ContainsFunc(p.radiosNamed[c.Radio], func(r *radio) bool { return len(r.open) > 0 })
	})
}

// judgeOvershoot is for a mean that lies above the steady result by no more than is allowed.
// The radio's other tests would rise as much, so it says which would then be over its limit, if any.
func (p *Plan) judgeOvershoot(log *record.Averaging, name string, j *judgement) string {
	if log.OvershootPercent <= logPercent {
		return ""
	}
	j.notice("%s: the mean is %.1f %% above the reported SAR, which uncertainty_db allows; the sums include that", name, log.OvershootPercent)
	for _, part := range log.Parts {
		rows := p.chosen(campaign.Choice{Transmitter: record.Transmitter{Radio: part.Test.Radio}})
		if len(rows) > 0 && (1+log.OvershootPercent/100)*rows[0].share() > 1 {
			return fmt.Sprintf("the same %.1f %% more would take %s over its limit", log.OvershootPercent, rows[0].test.Name())
		}
	}
	return ""
}
