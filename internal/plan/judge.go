package plan

import (
	"fmt"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/input/campaign"
	"sard/record"
)

// judgement collects what stands in the way of a pass, and what a pass would rest on.
type judgement struct {
	// gaps stay whatever else is measured, and waits end with a test that is still to come.
	failures, gaps, waits, notices, unconfirmed, codes []string
	// subjects has, for each notice that may hold for many radios, their names.
	subjects map[string][]string
	// partial is set once the campaign has chosen to leave out something that the rules require.
	partial bool
}

func (j *judgement) leaveOut(format string, args ...any) {
	j.partial = true
	j.notice(format, args...)
}

func (j *judgement) fail(format string, args ...any) {
	j.codes, j.failures = append(j.codes, CodeOverLimit), append(j.failures, fmt.Sprintf(format, args...))
}

func (j *judgement) incomplete(code, format string, args ...any) {
	j.codes, j.gaps = append(j.codes, code), append(j.gaps, fmt.Sprintf(format, args...))
}

func (j *judgement) wait(code, format string, args ...any) {
	j.codes, j.waits = append(j.codes, code), append(j.waits, fmt.Sprintf(format, args...))
}

func (j *judgement) notice(format string, args ...any) {
	j.notices = append(j.notices, fmt.Sprintf(format, args...))
}

// noticeOn notes something about a radio. The same of others joins it in one notice.
func (j *judgement) noticeOn(subject, text string) {
	if j.subjects == nil {
		j.subjects = map[string][]string{}
	}
	if j.subjects[text] == nil {
		j.notices = append(j.notices, text)
	}
	if !slices.Contains(j.subjects[text], subject) {
		j.subjects[text] = append(j.subjects[text], subject)
	}
}

func (j *judgement) allNotices() []string {
	const maxSubjects = 40
	notices := distinct(j.notices)
	for i, text := range notices {
		subjects := j.subjects[text]
		if more := len(subjects) - maxSubjects; more > 0 {
			subjects = append(subjects[:maxSubjects], fmt.Sprintf("and %d more", more))
		}
		if subjects != nil {
			notices[i] = strings.Join(subjects, ", ") + ": " + text
		}
	}
	return notices
}

func (j *judgement) rests(unconfirmed []string) {
	j.unconfirmed = append(j.unconfirmed, unconfirmed...)
}

func (j *judgement) merge(o judgement) {
	j.failures, j.gaps, j.notices = append(j.failures, o.failures...), append(j.gaps, o.gaps...), append(j.notices, o.notices...)
	j.waits, j.codes = append(j.waits, o.waits...), append(j.codes, o.codes...)
	j.rests(o.unconfirmed)
}

func (p *Plan) judgeRows(rows []*row, j *judgement) {
	left, code := 0, CodeMoreToMeasure
	for _, r := range rows {
		j.rests(r.why.Unconfirmed)
		for _, notice := range r.exclusion.Notices {
			if !r.exclusion.Inquiry {
				j.noticeOn(r.test.Radio, notice)
			}
		}
		if r.exclusion.Inquiry {
			p.inquiry(j, "KDB 447498 4.3.1: %s is below 100 MHz and not excluded", r.test.Radio)
		}
		switch {
		case r.isOpen():
			left++
			if r.isOverlooked() {
				code = CodeUnsettled
			}
		case r.state == excluded:
			p.judgeExcluded(r, j)
		case r.state == blocked && r.own != nil:
			j.incomplete(CodeInvalid, "%s is invalid: %s", r.test.Name(), r.why.Reason)
		case r.state == blocked && r.carrier.origin == campaign.Added && r.recorded == nil, r.why.Code == codeNoPower:
			j.incomplete(CodeRequirementOpen, "%s, channel %d: %s", r.test.Transmitter().Name(), r.test.Channel, r.why.Reason)
		case r.state == blocked:
			j.incomplete(CodeInvalid, "%s, channel %d, is invalid: %s", r.test.Transmitter().Name(), r.test.Channel, r.why.Reason)
		case r.scan != nil && !r.valid():
			j.incomplete(CodeInvalid, "%s is invalid: %s", r.test.Name(), r.why.Reason)
		case r.zoomRefused:
			j.incomplete(CodeInvalid, "%s has an estimate where a zoom scan was required", r.test.Name())
		}
		if r.valid() {
			p.judgeValid(r, j)
		}
	}
	if left > 0 {
		j.wait(code, "up to %d of the tests are still to be made", left)
	}
}

// isOverlooked reports whether a test that every method asks for has no result of any kind.
// Where sard chooses the channels, another method may have chosen others.
func (r *row) isOverlooked() bool {
	if r.recorded != nil || r.again.exists() || r.position.variant > 0 || r.test.Repeat > 0 || r.carrier.origin == campaign.Added ||
		r.position.required.Later {
		return false
	}
	return r.carrier.origin == campaign.Listed || !r.series.family.radio.has(func(o *row) bool {
		return o.recorded != nil && o.position == r.position && o.test.Mode == r.test.Mode
	})
}

func (p *Plan) judgeExcluded(r *row, j *judgement) {
	switch name := r.test.Transmitter().Name(); {
	case r.series.family.radio.cover != nil:
	case r.carrier.source == PowerUnknown && p.opts.HasMeter:
		j.wait(CodeMoreToMeasure, "%s: the power that its exclusion rests on is still to be measured", name)
	case r.carrier.source != PowerMeasured:
		j.noticeOn(r.test.Radio, "excluded on a declared power, which this bench has not measured")
	}
}

const screeningReason = "screening does not follow the grid rules, so it cannot show compliance"

func (p *Plan) judgeValid(r *row, j *judgement) {
	j.rests(r.scan.Unconfirmed)
	limit := r.limit()
	if r.overLimit() && r.reportedSAR() > limit.SAR {
		j.fail("%s: the reported %d g SAR of %.4g W/kg is over the limit of %g", r.test.Name(), limit.MassG, r.reportedSAR(), limit.SAR)
	}
	if r.scan.Measurement.Screening {
		j.wait(CodeScreening, screeningReason)
	}
	if r.estimated() && !p.opts.Screening {
		j.notice("%s", p.estimateClause())
	}
	if r.measured() >= limit.SAR*1.5/1.6 {
		j.notice("KDB 865664 D01: measured SAR this near the limit needs the uncertainty budget in the test report")
	}
}

func (p *Plan) judgeCampaign(j *judgement) {
	c := p.campaign
	if p.opts.Screening {
		j.wait(CodeScreening, screeningReason)
	}
	p.judgeSilence(j)
	p.judgeNFC(j)
	j.notices = append(j.notices, p.notices...)
	if len(c.Radios) > 1 && len(p.combinations) == 0 {
		j.notice("the campaign declares no simultaneous transmission, so the radios are judged one at a time")
	}
	if p.rules.AllSidesClause != "" && slices.ContainsFunc(p.positions, func(s *position) bool {
		return s.required.Clause == p.rules.AllSidesClause && s.SeparationMM > 0
	}) {
		j.notice("%s: the trunk is tested at %g mm at most. Amendment A2 of 2025 makes that 0 mm once the EU cites it; "+
			"for that, give body_separation_mm: 0", p.rules.AllSidesClause, p.rules.AllSidesMM)
	}
	if c.Population != exposure.Occupational {
		return
	}
	j.notice("occupational limits hold only for trained users at work, and the device must be labelled so (KDB 447498 3, TEC 13016 6 v)")
	isPublic := func(r campaign.Radio) bool { return r.Technology != "" && r.Technology != exposure.Generic }
	if i := slices.IndexFunc(c.Radios, isPublic); i >= 0 && p.rules.FCC {
		j.notice("KDB 447498 3 allows occupational limits neither on public networks nor for unlicensed radios; check that %s is neither",
			c.Radios[i].Name)
	}
}

// verdict is the one place where a device gets a pass: if nothing is over a limit, and nothing is open.
func (j *judgement) verdict() record.Verdict {
	v := record.Verdict{
		Outcome: record.OutcomePass, Scope: record.ScopeFull, Codes: distinct(j.codes),
		Reasons: distinct(j.failures, j.gaps, j.waits), Unconfirmed: distinct(j.unconfirmed),
	}
	switch {
	case len(j.failures) > 0:
		v.Outcome = record.OutcomeFail
	case len(j.gaps)+len(j.waits) > 0:
		v.Outcome = record.OutcomeIncomplete
	}
	if j.partial {
		v.Scope = record.ScopePartial
	}
	// The verdict must fit into one record.
	const maxReasons = 100
	if len(v.Reasons) > maxReasons {
		v.Reasons = append(v.Reasons[:maxReasons], "and more: see the tests")
	}
	return v
}
