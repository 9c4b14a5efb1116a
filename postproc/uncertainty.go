package postproc

import (
	"cmp"
	"fmt"
	"slices"

	"sard/exposure"
	"sard/internal/plan"
)

// The uncertainty rule of KDB 865664 D01.
const (
	budgetFrom1g, budgetFrom10g = 1.5, 3.75
	maxExpandedPercent          = 30
)

// The reasons for withholding a pass that only some rule sets have.
const (
	codeNoBudget = "uncertainty-budget"
	codePenalty  = "uncertainty-penalty"
)

const unconfirmedPenalty = "with an expanded uncertainty U over 30 %, SAR x (0.7 + U) is compared with the limit"

func (j *campaignJob) uncertaintyDoubts(a *plan.Assessment) []string {
	from := map[exposure.Metric]float64{exposure.SAR1g: budgetFrom1g, exposure.SAR10g: budgetFrom10g}
	high := slices.ContainsFunc(a.Tests, func(row plan.Row) bool { return row.Measured >= from[row.Metric] })
	switch budget := j.budget(); {
	case high && budget == nil:
		return []string{fmt.Sprintf("KDB 865664 D01: measured SAR from %g W/kg (1 g) or %g (10 g) needs an uncertainty budget; "+
			"add `uncertainty` to the bench file, and reprocess the run", budgetFrom1g, budgetFrom10g)}
	case high && max(budget.Expanded1g, budget.Expanded10g) > maxExpandedPercent:
		return []string{fmt.Sprintf("KDB 865664 D01: the expanded uncertainty is %.1f %%, and %d %% is the most",
			max(budget.Expanded1g, budget.Expanded10g), maxExpandedPercent)}
	}
	return nil
}

// missingBudget objects to a bench file with no budget, where the rules want one for any measurement.
func (j *campaignJob) missingBudget() []string {
	clause := j.campaign.Rules.Set().BudgetClause
	if clause == "" || j.budget() != nil {
		return nil
	}
	return []string{clause + ": every SAR measurement needs an uncertainty budget; add `uncertainty` to the bench file, " +
		"and reprocess a run that has been made"}
}

// uncertaintyPenalty is the factor on SAR in the comparison with ICNIRP's limits, which are on 10 g. It is 1 for other rules.
func (j *campaignJob) uncertaintyPenalty() float64 {
	budget := j.budget()
	if j.campaign.Rules != exposure.ICNIRP || budget == nil {
		return 1
	}
	return 1 + max(0, budget.Expanded10g-maxExpandedPercent)/100
}

// overWith names the tests and sums that a factor takes over their limit.
func overWith(a *plan.Assessment, factor float64, why, remedy string) (reasons []string) {
	check := func(name string, sar, limit float64) {
		if factor > 1 && limit > 0 && sar*factor > limit {
			reasons = append(reasons, fmt.Sprintf("%s: %.4g W/kg, times %.3f %s, is over %.4g W/kg; %s", name, sar, factor, why, limit, remedy))
		}
	}
	for _, row := range a.Tests {
		check(row.Name(), row.Reported, row.Limit)
	}
	for _, d := range a.Densities {
		if factor > 1 && d.Quantity == exposure.APD && d.WM2*factor > d.LimitWM2 {
			reasons = append(reasons,
				fmt.Sprintf("%s: %.4g W/m², times %.3f %s, is over %.4g W/m²; %s", d.Name(), d.WM2, factor, why, d.LimitWM2, remedy))
		}
	}
	for _, sequence := range a.TimeAveraging {
		if log := sequence.Log; log != nil {
			check(fmt.Sprintf("time averaging, %q", log.Sequence), log.HighestWKg, log.LimitWKg)
		}
	}
	for _, sum := range a.Simultaneous {
		check(fmt.Sprintf("the sum of %q, %s", sum.Radios, sum.Position), cmp.Or(sum.VolumeSAR, sum.SAR), sum.Limit*(1-sum.MPERatios))
	}
	return reasons
}
