package postproc

import (
	"fmt"

	"sard/exposure"
	"sard/internal/plan"
	"sard/internal/replay"
	"sard/record"
)

// firstMethodOfScaling is the first with today's factors on SAR. Before it push-to-talk was not halved, Bluetooth was not
// scaled to its duty limit, and only the FCC's rules kept a correction for the liquid from lowering the SAR.
const firstMethodOfScaling = 5

// codeEarlierScaling withholds a pass that may rest on those earlier factors.
const codeEarlierScaling = "earlier-scaling"

// liquidOnlyRaises reports whether a correction for the liquid is left out where it would lower the SAR.
func (j *campaignJob) liquidOnlyRaises() bool {
	if j.run.scalesAsEarlier {
		return j.campaign.Rules.IsFCC()
	}
	return !j.campaign.Rules.Set().LiquidLowersSAR
}

// earlierDuty is a test's earlier duty factor over today's.
func (j *campaignJob) earlierDuty(test record.Test) float64 {
	for i := range j.campaign.Radios {
		if j.campaign.Radios[i].Name != test.Radio {
			continue
		}
		for _, s := range j.campaign.Settings(&j.campaign.Radios[i]) {
			if duty := s.Duty; s.Mode.Name == test.Mode {
				today, _ := duty.Scale()
				if duty.Technology.Traits().DutyLimit > 0 {
					duty.Technology = exposure.Generic
				}
				return max(1, duty.InUse()/duty.Test) / today
			}
		}
	}
	return 1
}

// dutyAdjustment is the factor on today's reported SAR while a decision is recomputed with the earlier factors, and else 1.
func (j *campaignJob) dutyAdjustment(test record.Test) float64 {
	if !j.run.scalesAsEarlier {
		return 1
	}
	return j.earlierDuty(test)
}

// rescaling is today's reported SAR over that of a result with the earlier factors: the greater for 1 g and 10 g.
func (j *campaignJob) rescaling(test record.Test) float64 {
	factor := 1 / j.earlierDuty(test)
	fill, err := j.run.past.Bench.LiquidAt(test.FreqMHz)
	if rules := j.campaign.Rules.Set(); err == nil && !rules.FCC && !rules.LiquidLowersSAR {
		for1g, for10g := liquidFactors(fill, false)
		factor /= min(1, for1g, for10g)
	}
	return factor
}

// rescalingNote says how today's factors would change a valid result of an earlier method, if they would.
func (j *campaignJob) rescalingNote(test record.Test) string {
	factor := j.rescaling(test)
	if isSame(factor, 1) {
		return ""
	}
	return fmt.Sprintf("today's factors for the duty cycle and the liquid would multiply its reported SAR by up to %.3f", factor)
}

// overWithRescaling names what today's factors could take over its limit, in a run that has results with the earlier ones.
func (j *campaignJob) overWithRescaling(a *plan.Assessment) []string {
	factor := 1.0
	for _, i := range j.standing {
		if in := j.inputs[i]; in.method < firstMethodOfScaling && in.Result.Status.HasValues() {
			factor = max(factor, j.rescaling(in.Result.Test))
		}
	}
	return overWith(a, factor, "for today's duty and liquid factors", "reprocess the run")
}

// firstMethodWithUplinks is the first in which the tester was told a signal's slots and TDD pattern.
const firstMethodWithUplinks = 6

const codeUnsetUplink = "uplink-not-set"

// unsetUplink finds scans on a real bench for which nobody was asked to set the uplink, so that the device may have sent less.
func unsetUplink(a *replay.Attempt) []record.Finding {
	const oneSlot = 0.15
	signal := a.Signal
	isPulsed := signal.Technology == string(exposure.GSM) && signal.DutyCycle > oneSlot ||
		signal.Technology == string(exposure.LTE) && signal.DutyCycle < 1
	if a.Bench == nil || a.Bench.Simulator != nil || a.Method >= firstMethodWithUplinks || !wasInCall(a) || signal.Mode != "" || !isPulsed {
		return nil
	}
	return []record.Finding{finding(record.SeverityRetest, codeUnsetUplink,
		"an earlier release made the call without setting its slots or its TDD pattern")}
}

func (j *campaignJob) noteUplink(result *record.Result) {
	delete(j.unsetUplinks, result.Test)
	a := j.run.past.Attempt
	if a != nil && a.Test == result.Test && result.Status.HasValues() && unsetUplink(a) != nil {
		j.unsetUplinks[result.Test] = true
	}
}

func (j *campaignJob) uplinkDoubts() []string {
	if len(j.unsetUplinks) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("an earlier release measured %d of the tests without setting the call's slots or its TDD pattern; "+
		"run the campaign anew", len(j.unsetUplinks))}
}
