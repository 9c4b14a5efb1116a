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

func (j *judgement) rests(unconfirmed []string) {
	j.unconfirmed = append(j.unconfirmed, unconfirmed...)
}

func (j *judgement) merge(o judgement) {
	j.failures, j.gaps, j.notices = append(j.failures, o.failures...), append(j.gaps, o.gaps...), append(j.notices, o.notices...)
	j.waits, j.codes = append(j.waits, o.waits...), append(j.codes, o.codes...)
	j.rests(o.unconfirmed)
}

// inquiry keeps the verdict incomplete until the campaign names the regulator's answer.
func (p *Plan) inquiry(j *judgement, format string, args ...any) {
	why := fmt.Sprintf(format, args...)
	if answer := p.campaign.KDBInquiry; answer != "" {
		j.notice("%s; the campaign names the answer to inquiry %s, which sard has not seen", why, answer)
		return
	}
	j.incomplete(CodeInquiry, "%s, so a KDB inquiry is required; once it is answered, give its number as kdb_inquiry", why)
}

func (p *Plan) judgeRows(rows []*row, j *judgement) {
	left, code := 0, CodeMoreToMeasure
	for _, r := range rows {
		j.rests(r.why.Unconfirmed)
		for _, notice := range r.exclusion.Notices {
			if !r.exclusion.Inquiry {
				j.notice("%s: %s", r.test.Radio, notice)
			}
		}
		if r.exclusion.Inquiry {
			p.inquiry(j, "KDB 447498 4.3.1: %s is below 100 MHz and not excluded", r.test.Radio)
		}
		switch {
		case r.state.open():
			left++
			if r.recorded == nil && r.position.variant == 0 && r.test.Repeat == 0 {
				code = CodeUnsettled
			}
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

const screeningReason = "screening does not follow the grid rules, so it cannot show compliance"

func (p *Plan) judgeValid(r *row, j *judgement) {
	j.rests(r.scan.Unconfirmed)
	limit := r.limit()
	if r.overLimit() {
		j.fail("%s: the reported %d g SAR of %.4g W/kg is over the limit of %g", r.test.Name(), limit.MassG, r.reported(), limit.SAR)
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
	if len(p.leftOut) > 0 {
		var names []string
		for _, s := range p.leftOut {
			names = append(names, fmt.Sprintf("%s (%g mm)", s.Position, s.SeparationMM))
		}
		j.notice("the verdict covers the listed positions only; the rules also require: %s", strings.Join(names, ", "))
	}
	if len(c.Radios) > 1 && len(c.Simultaneous) == 0 {
		j.notice("the campaign declares no simultaneous transmission, so the radios are judged one at a time")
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
	if c.Device.Category == campaign.PTTRadio && p.rules.FCC {
		j.notice("KDB 643646 governs occupational push-to-talk radios; sard applies the general procedure, " +
			"with the general population's reduction levels")
	}
}

func (j *judgement) verdict() record.Verdict {
	v := record.Verdict{
		Outcome: record.OutcomePass, Codes: distinct(j.codes),
		Reasons: distinct(j.failures, j.gaps, j.waits), Unconfirmed: distinct(j.unconfirmed),
	}
	switch {
	case len(j.failures) > 0:
		v.Outcome = record.OutcomeFail
	case len(j.gaps)+len(j.waits) > 0:
		v.Outcome = record.OutcomeIncomplete
	}
	// The verdict must fit into one record.
	const maxReasons = 100
	if len(v.Reasons) > maxReasons {
		v.Reasons = append(v.Reasons[:maxReasons], "and more: see the tests")
	}
	return v
}
