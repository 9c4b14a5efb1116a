package plan

import (
	"cmp"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// Assess sums up the campaign as it stands.
func (p *Plan) Assess() Assessment {
	p.decide()
	c := p.campaign
	a := Assessment{
		Device: c.Device.Name, Category: c.Device.Category, Rules: c.Rules, Population: c.Condition(campaign.Body).Population,
		Positions: []Position{}, LeftOut: p.leftOut,
	}
	var j judgement
	for _, s := range p.positions {
		a.Positions = append(a.Positions, s.summary())
		j.rests(s.required.Unconfirmed)
	}
	rows := slices.DeleteFunc(slices.Collect(p.allRows), func(r *row) bool { return r.state == unneeded })
	slices.SortStableFunc(rows, func(a, b *row) int {
		return cmp.Compare(cmp.Or(a.order, p.scans+1), cmp.Or(b.order, p.scans+1))
	})
	a.Tests = make([]Row, 0, len(rows))
	for _, r := range rows {
		a.Tests = append(a.Tests, r.summary())
	}
	a.Requirements = p.judgeRequirements(&j)
	p.judgeRows(rows, &j)
	for _, r := range p.radios {
		p.assessRadio(r, &a, &j)
	}
	for _, t := range p.simultaneous() {
		j.merge(t.judgement)
		a.Simultaneous = append(a.Simultaneous, t.sums...)
	}
	a.WholeBody, a.Module, a.TimeAveraging = p.assessWholeBody(&j), p.assessModule(&j), p.assessAveraging(&j)
	p.judgeCampaign(&j)
	a.Verdict, a.Obstacles, a.Notices = j.verdict(), distinct(j.failures, j.gaps), j.allNotices()
	return a
}

func (r *row) summary() Row {
	limit := r.limit()
	s := Row{Test: r.test, Status: statusOf[r.state], Code: r.why.Code, Reason: r.why.Reason, Unconfirmed: distinct(r.why.Unconfirmed),
		Exposure: r.position.exposure, Metric: limit.Metric(), Limit: limit.SAR, MassG: limit.MassG, Compared: r.compared()}
	if r.position.variant == 0 && r.test.Repeat == 0 {
		s.Exclusion = r.exclusion
	}
	if r.scan != nil && r.lender == nil {
		s.Status, s.Unconfirmed, s.Points, s.Measurement = r.scan.Status, r.scan.Unconfirmed, r.scan.Points, r.scan.Measurement
	}
	if r.lender != nil {
		s.ServedBy = r.lender.test.Position
	}
	if r.isOpen() {
		s.Status = statusOf[r.state]
	}
	if r.valid() {
		s.SAR1g, s.SAR10g, s.Measured = r.scan.Measurement.SAR1g, r.scan.Measurement.SAR10g, r.measured()
		s.Reported1g, s.Reported10g, s.Reported = r.scan.Reported1g, r.scan.Reported10g, r.reportedSAR()
		s.TuneUpScale, s.DutyScale, s.OverLimit = r.scan.TuneUpScale, r.scan.DutyScale, r.overLimit()
		s.SAR8g, s.ReportedAPD4cm2, s.BelowDetection = r.scan.Measurement.SAR8g, r.scan.ReportedAPD4cm2, r.isSilent()
	}
	return s
}

func (r *row) overLimit() bool { return r.isJudged() && r.reported() > r.limit().SAR }

// isJudged reports whether the row has a valid result in a position that the rules ask for.
func (r *row) isJudged() bool { return r.valid() && !r.position.isCheck }

func (p *Plan) assessRadio(r *radio, a *Assessment, j *judgement) {
	for _, s := range r.settings {
		for _, notice := range s.Notices {
			j.noticeOn(strings.TrimSpace(r.Name+" "+s.Mode.Name), notice)
		}
	}
	for _, c := range r.carriers {
		power := Power{Signal: c.signal, Source: c.source, MaxDutyCycle: c.setting.Duty.InUse(), AverageMW: c.averageMW(), Fault: c.fault.text}
		if dBm := c.powerDBm; c.source != PowerUnknown && c.source != PowerNone {
			power.ConductedDBm = &dBm
		}
		a.Powers = append(a.Powers, power)
	}
	a.Densities = append(a.Densities, p.judgeDensities(r, j)...)
	if len(r.families) == 0 {
		a.MPE = append(a.MPE, p.judgeMPE(r, j))
	}
	for _, e := range campaign.Exposures() {
		if top := r.top((*row).reportedSAR, func(o *row) bool { return o.position.exposure == e && o.isJudged() }); top != nil {
			a.Highest = append(a.Highest, Highest{top.test, e, top.reportedSAR(), top.limit().SAR, top.limit().MassG})
		}
	}
	for row := range r.allRows {
		if repeat := p.repeatsOf(row); len(repeat.Measured) > 1 {
			a.Repeats = append(a.Repeats, repeat)
		}
	}
}

func (p *Plan) repeatsOf(original *row) Repeat {
	if original.test.Repeat > 0 || !original.valid() {
		return Repeat{}
	}
	r := Repeat{Test: original.test, MassG: original.limit().MassG}
	for t := original.test; p.rows[t] != nil && p.rows[t].valid(); t.Repeat++ {
		r.Measured = append(r.Measured, p.rows[t].measured())
	}
	r.Ratio = slices.Max(r.Measured) / slices.Min(r.Measured)
	return r
}

// worstMPE evaluates each channel of a radio, and returns the worst, or one that cannot be evaluated.
func (p *Plan) worstMPE(r *radio) (worst MPEResult) {
	for i, c := range r.carriers {
		source := exposure.Source{FreqMHz: c.signal.FreqMHz, PowerMW: c.averageMW(), GainDBi: r.GainDBi, DistanceMM: p.mpeDistanceMM(r)}
		m := p.campaign.Condition(campaign.Body).MPE(source)
		if i == 0 || worst.Applies && (!m.Applies || m.Ratio > worst.Ratio) {
			worst = MPEResult{r.Name, c.signal.Antenna, source.FreqMHz, source.DistanceMM, m}
		}
	}
	return worst
}

func (p *Plan) judgeMPE(r *radio, j *judgement) MPEResult {
	m := p.worstMPE(r)
	j.notices = append(j.notices, m.Notices...)
	j.rests(m.Unconfirmed)
	switch {
	case !m.Applies:
		j.incomplete(CodeDensityOpen, "%s: %s", r.Name, m.Reason)
	case !m.Compliant:
		j.fail("%s: %s", r.Name, m.Reason)
	}
	for _, c := range r.carriers {
		if c.aboveTuneUp() {
			j.incomplete(CodeInvalid, "%s: %s", r.Name, c.power.Reason)
		}
	}
	return m
}

func (p *Plan) assessWholeBody(j *judgement) *WholeBody {
	worstMW := slot{radios: p.radios}.portableMW()
	for _, t := range p.combinations {
		var totalMW float64
		for _, s := range t.slots {
			totalMW += s.portableMW()
		}
		if !t.implied {
			worstMW = max(worstMW, totalMW)
		}
	}
	if worstMW == 0 {
		return nil
	}
	const adultKG = 70
	condition := p.campaign.Condition(campaign.Body)
	sar, limit, ruling := condition.WholeBody(worstMW, cmp.Or(p.campaign.BodyMassKG, adultKG))
	const unshown = "%s; the bound does not show compliance, and sard does not measure whole-body SAR"
	switch {
	case ruling.Holds:
		j.rests(ruling.Unconfirmed)
	case len(p.campaign.Positions) > 0:
		j.leaveOut(unshown, ruling.Reason)
	default:
		j.incomplete(CodeWholeBody, unshown, ruling.Reason)
	}
	return &WholeBody{SAR: sar, Limit: limit, Met: ruling.Holds, Reason: ruling.Reason}
}
