package validate

import (
	"context"
	"slices"

	"sard/exposure"
	"sard/record"
)

// benchTimeLevels are the true 1 g SAR of the positions, in W/kg.
var benchTimeLevels = []float64{0.1, 0.2, 0.3, 0.5, 0.7, 1.0}

// variant is one way to run the campaign on which the strategies are compared.
type variant struct {
	strategy record.Strategy
	rules    exposure.Rules
	ideal    bool
}

var (
	fixedFCC    = variant{record.StrategyFixed, exposure.FCCKDB447498, false}
	smartFCC    = variant{record.StrategySmart, exposure.FCCKDB447498, false}
	fixedTEC    = variant{record.StrategyFixed, exposure.TEC13016, false}
	smartTEC    = variant{record.StrategySmart, exposure.TEC13016, false}
	screenFCC   = variant{record.StrategyScreen, exposure.FCCKDB447498, false}
	smartIdeal  = variant{record.StrategySmart, exposure.FCCKDB447498, true}
	screenIdeal = variant{record.StrategyScreen, exposure.FCCKDB447498, true}

	timedVariants = []variant{fixedFCC, smartFCC, fixedTEC, smartTEC, screenFCC}
)

func (a variant) has(s study) bool { return a == variant{s.strategy, s.rules, s.ideal} }

// total adds up a figure over the variant's campaigns.
func (a variant) total(results []*result, figure func(*result) float64) (sum float64) {
	for _, r := range results {
		if a.has(r.study) {
			sum += figure(r)
		}
	}
	return sum
}

// BenchTime compares the strategies on one campaign: a three-channel radio for each field of the
// folder, or else each built-in one, in six positions. With wallClock it goes on to the figures
// that depend on this computer, which must then be idle.
func BenchTime(ctx context.Context, o Options, wallClock bool) (Report, error) {
	fields, err := readFolder(o.Folder)
	if err != nil {
		return Report{}, err
	}
	if len(fields) == 0 {
		fields = analytic(1)
	}
	var studies []study
	for seed := 1; seed <= o.Seeds; seed++ {
		for _, a := range append(slices.Clone(timedVariants), smartIdeal, screenIdeal) {
			studies = append(studies, study{
				fields: fields, levels: benchTimeLevels, channels: 3, rules: a.rules, strategy: a.strategy, ideal: a.ideal, seed: seed,
				keepRecords: wallClock && seed == 1 && !a.ideal,
			})
		}
	}
	results, err := runAll(ctx, studies, o.Progress)
	if err != nil {
		return Report{}, err
	}
	tables := []Table{gainTable(results, o.Seeds), strategyErrorTable(results), coverageTable(results), secondsTable(results, o.Seeds)}
	if wallClock {
		table, timed, err := wallTable(ctx, fields, results)
		if err != nil {
			return Report{}, err
		}
		tables, results = append(tables, table), append(results, timed...)
	}
	return newReport(o.Seeds, results, tables...), nil
}

func seconds(r *result) float64 { return r.seconds }

func gainTable(results []*result, seeds int) Table {
	table := Table{Title: "Gain on fixed, with the default noise: times", Columns: []string{"value"}}
	total := func(a variant) float64 { return a.total(results, seconds) }
	checks := smartTEC.total(results, func(r *result) float64 { return r.checkSeconds })
	table.add("smart, FCC rules: bench time", seeds, atLeast(1.8), total(fixedFCC)/total(smartFCC))
	table.add("smart, TEC rules: bench time", seeds, nil, total(fixedTEC)/total(smartTEC))
	table.add("the same, with system checks charged to smart alone", seeds, nil, total(fixedTEC)/(total(smartTEC)+checks))
	table.add("screen: bench time", seeds, nil, total(fixedFCC)/total(screenFCC))
	return table
}

func strategyErrorTable(results []*result) Table {
	table := byMass("Worst error, %")
	table.addWorst("smart, ideal bench", testsOf(results, smartIdeal.has), atMost(idealPercent))
	table.addWorst("screen, ideal bench", testsOf(results, screenIdeal.has), atMost(4))
	table.addWorst("smart, with noise", testsOf(results, smartFCC.has), nil)
	table.addWorst("smart, with noise, zoom left out", testsOf(results, smartTEC.has).where(func(t test) bool { return t.Estimated }), nil)
	return table
}

func coverageTable(results []*result) Table {
	table := byMass("Intervals of 95 % that hold the truth, with the default noise: %")
	holds := func(interval *[2]float64, truth float64) bool {
		return interval != nil && interval[0] <= truth && truth <= interval[1]
	}
	all := testsOf(results, screenFCC.has)
	table.add("screen", len(all), atLeast(90),
		all.percent(func(t test) bool { return holds(t.Interval1g, t.true1g) }),
		all.percent(func(t test) bool { return holds(t.Interval10g, t.true10g) }))
	return table
}

// secondsTable says where the time goes. Setting up is whatever no reading accounts for.
func secondsTable(results []*result, seeds int) Table {
	columns := []string{"total", "area", "zoom", "screen", "power drift", "setting up", "system checks"}
	table := Table{Title: "Bench seconds of one campaign", Columns: columns}
	for _, a := range timedVariants {
		mean := func(figure func(*result) float64) float64 { return a.total(results, figure) / float64(seeds) }
		in := func(p record.Purpose) float64 { return mean(func(r *result) float64 { return r.byPurpose[p] }) }
		total, area, zoom, screen := mean(seconds), in(record.PurposeArea)+in(record.PurposeLag), in(record.PurposeZoom), in(record.PurposeScreen)
		drift := in(record.PurposeReference) + in(record.PurposeRekey) + in(record.PurposeDrift)
		table.add(string(a.strategy)+", "+string(a.rules), len(testsOf(results, a.has))/seeds, nil,
			total, area, zoom, screen, drift, total-area-zoom-screen-drift, mean(func(r *result) float64 { return r.checkSeconds }))
	}
	return table
}
