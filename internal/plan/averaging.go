package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/internal/input/campaign"
	"sard/record"
)

// A device that averages its power is tested at a steady one. Each of the campaign's sequences must then show that its mean
// SAR stays within the limit, and at the level of those tests, whatever the network asks for.

// logPercent covers the error of the log itself, when its mean is held against the steady result.
const logPercent = 3

// AveragingTask asks for the log of a sequence. The tests of its parts share a placement.
type AveragingTask struct {
	Sequence string
	Parts    []AveragingPart
	Requests []record.Request
	// AllowedPercent is how far the mean may lie above the parts' results, for those to stand.
	LimitWKg, AllowedPercent float64
	ByOperator               bool
}

// AveragingPart is a transmitter of a sequence.
type AveragingPart struct {
	Task
	WindowS, ReportedWKg, ConductedDBm float64
}

// Averaging is how a sequence stands.
type Averaging struct {
	Sequence string    `json:"sequence"`
	Status   SumStatus `json:"status"`
	Reason   string    `json:"reason"`
	// Log is nil until the sequence has been played.
	Log *record.Averaging `json:"log,omitempty"`
}

// AddAveraging takes the outcome of an AveragingTask.
func (p *Plan) AddAveraging(a record.Averaging) { p.averagings = append(p.averagings, a) }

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
		return cmp.Or(cmp.Compare(b.exposureAsSAR(), a.exposureAsSAR()), cmp.Compare(b.reportedSAR(), a.reportedSAR()))
	})
	return rows
}

// averagingRows returns the first part's highest test in a position where every part has a result, and those results.
func (p *Plan) averagingRows(s *campaign.Sequence) (rows []*row, obstacle string) {
	choices, _ := s.Resolve()
	var candidates [][]*row
	for _, choice := range choices {
		own := slices.DeleteFunc(p.chosen(choice), func(r *row) bool { return s.Position != "" && r.series.position.near.Position != s.Position })
		if len(own) == 0 {
			return nil, fmt.Sprintf("none of the tests that it names for %s has a measured SAR; name fewer of their keys", choice.Name())
		}
		candidates = append(candidates, own)
	}
	for _, first := range candidates[0] {
		rows = []*row{first}
		for _, own := range candidates[1:] {
			if i := slices.IndexFunc(own, func(r *row) bool { return r.position == first.position }); i >= 0 {
				if slices.Contains(rows, own[i]) {
					return nil, "it would hand over from " + own[i].test.Transmitter().Name() + " to itself; name its first antenna and state too"
				}
				rows = append(rows, own[i])
			}
		}
		if len(rows) == len(choices) {
			return rows, ""
		}
	}
	return nil, "its transmitters have no position in which each has a measured SAR; give each its own sequence"
}

func (p *Plan) averagingTask(s *campaign.Sequence, rows []*row) *AveragingTask {
	task := &AveragingTask{Sequence: s.Name, LimitWKg: rows[0].limit().SAR, ByOperator: s.ByOperator}
	task.AllowedPercent = (100+logPercent)*math.Pow(10, s.UncertaintyDB/10) - 100
	_, task.Requests = s.Resolve()
	for _, r := range rows {
		part := AveragingPart{Task: r.task(cause{codeAveraging, "the campaign has this sequence for the device's time averaging"}),
			ReportedWKg: r.exposureAsSAR(), ConductedDBm: r.carrier.powerDBm}
		part.Test = r.scan.Test // its lender's, if it has one
		part.WindowS, _ = p.campaign.Rules.Window(r.test.FreqMHz)
		task.Parts = append(task.Parts, part)
	}
	return task
}

// averagingOf returns the log that settles a sequence, or nil. One that shows too much stands whatever is measured later.
func (p *Plan) averagingOf(s *campaign.Sequence, rows []*row) (found *record.Averaging) {
	isScaledTo := func(part record.LogPart, r *row) bool {
		return part.Test == r.scan.Test && part.ReportedWKg == r.exposureAsSAR()
	}
	for i, a := range p.averagings {
		switch {
		case a.Sequence != s.Name:
		case a.Exceeded:
			return &p.averagings[i]
		case slices.EqualFunc(a.Parts, rows, isScaledTo):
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
		if rows, _ := p.averagingRows(s); rows != nil && p.averagingOf(s, rows) == nil && p.ahead(rows[0].position) < nearest {
			next, nearest = p.averagingTask(s, rows), p.ahead(rows[0].position)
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
	if rows, _ := p.averagingRows(s); rows != nil {
		return p.averagingTask(s, rows)
	}
	return nil
}

// AveragingSeconds is the length of the sequences that have not been played.
func (p *Plan) AveragingSeconds() (seconds float64) {
	for _, s := range p.campaign.TimeAveraging {
		if p.opts.Screening || slices.ContainsFunc(p.averagings, func(a record.Averaging) bool { return a.Sequence == s.Name }) {
			continue
		}
		for _, r := range s.Requests {
			seconds += r.Seconds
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
	rows, obstacle := p.averagingRows(s)
	a := Averaging{Sequence: s.Name, Status: SumOpen, Log: p.averagingOf(s, rows)}
	name := fmt.Sprintf("time averaging, %q", s.Name)
	switch {
	case a.Log == nil && (rows != nil || p.hasTestsLeft(s)):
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

// judgeOvershoot is for a mean that lies above the steady result by no more than is allowed. The radio's other tests and the
// sums would rise as much, so it says which of them would then be over a limit, if any.
func (p *Plan) judgeOvershoot(log *record.Averaging, name string, j *judgement) string {
	if log.OvershootPercent <= logPercent {
		return ""
	}
	factor := 1 + log.OvershootPercent/100
	j.notice("%s: the mean is %.1f %% above the reported SAR, which uncertainty_db allows; the tables and sums do not include that",
		name, log.OvershootPercent)
	const beyond = "the same %.1f %% more would take %s over its limit"
	inLog := map[string]bool{}
	for _, part := range log.Parts {
		inLog[part.Test.Radio] = true
		for _, r := range p.chosen(campaign.Choice{Transmitter: record.Transmitter{Radio: part.Test.Radio}}) {
			if factor*r.exposureAsSAR() > r.limit().SAR {
				return fmt.Sprintf(beyond, log.OvershootPercent, r.test.Name())
			}
		}
	}
	for _, t := range p.simultaneous() {
		for _, sum := range t.sums {
			raised := sum.SAR
			for _, term := range sum.Terms {
				if inLog[term.Test.Radio] {
					raised += (factor - 1) * term.SAR
				}
			}
			if sum.SAR <= sum.Limit && raised > sum.Limit {
				return fmt.Sprintf(beyond, log.OvershootPercent, "the sum of "+strings.Join(sum.Radios, " + "))
			}
		}
	}
	return ""
}
