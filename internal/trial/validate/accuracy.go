package validate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"sard/exposure"
	"sard/record"
)

// The accuracy targets, in per cent.
const (
	idealPercent, noisyPercent, curvedPercent, estimatePercent = 1, 2, 2, 3
	noisySharePercent                                          = 95
)

// gridStrategies are those whose results can show compliance.
var gridStrategies = []record.Strategy{record.StrategyFixed, record.StrategySmart}

// Accuracy measures the errors of the averages on the built-in fields and those of the folder.
func Accuracy(ctx context.Context, o Options) (Report, error) {
	files, err := readFolder(o.Folder)
	if err != nil {
		return Report{}, err
	}
	zooms, err := zoomTable(o.Folder, files)
	if err != nil {
		return Report{}, err
	}
	var studies []study
	for seed := 1; seed <= o.Seeds; seed++ {
		studies = append(studies, accuracyStudies(files, seed)...)
	}
	results, err := runAll(ctx, studies, o.Progress)
	if err != nil {
		return Report{}, err
	}
	tables := []Table{
		idealTable(results), noisyTable(results), noisyErrorTable(results), zooms, curvedTable(results), estimateTable(results),
		highTable(results),
	}
	return newReport(o.Seeds, results, tables...), nil
}

// accuracyStudies have two SAR levels. One is always the lowest, where noise matters most. The other changes with the seed,
// up to a level at which the rules do not allow the relaxed zoom steps.
func accuracyStudies(files []field, seed int) (studies []study) {
	other := []float64{0.5, 0.2, 0.7, 0.3, 1.5}[(seed-1)%5]
	highFields := highAnalytic(seed)
	for i, strategy := range gridStrategies {
		flat := study{
			fields: slices.Concat(files, analytic(seed)), levels: []float64{0.1, other}, channels: 1,
			rules: exposure.FCCKDB447498, strategy: strategy, seed: seed,
		}
		ideal := flat
		ideal.ideal = true
		curved := ideal
		// Each strategy takes every other field, and the next seed swaps them.
		curved.onHead, curved.levels, curved.fields = true, []float64{0.3, 0.6}, nil
		for k, f := range analytic(seed) {
			if (i+k+seed)%2 == 0 {
				curved.fields = append(curved.fields, f)
			}
		}
		high := ideal
		high.high, high.levels, high.fields = true, []float64{other}, highFields
		studies = append(studies, flat, ideal, curved, high)
	}
	return studies
}

func idealTable(results []*result) Table {
	table := byMass("Ideal bench, at random offsets: worst error, %")
	for _, strategy := range gridStrategies {
		all := testsOf(results, func(s study) bool { return s.ideal && !s.onHead && !s.high && s.strategy == strategy })
		for _, f := range results[0].fields {
			ofField := all.where(func(t test) bool { return t.source == f.source })
			table.addWorst(fmt.Sprintf("%s, %s", strategy, f.name), ofField, atMost(idealPercent))
		}
	}
	return table
}

func noisyTests(results []*result, strategy record.Strategy) tests {
	return testsOf(results, func(s study) bool { return !s.ideal && s.strategy == strategy })
}

func noisyTable(results []*result) Table {
	table := byMass(fmt.Sprintf("Default noise, from 0.1 W/kg: tests within %d %%, %%", noisyPercent))
	for _, strategy := range gridStrategies {
		all := noisyTests(results, strategy)
		table.add(string(strategy), len(all), atLeast(noisySharePercent),
			all.percent(func(t test) bool { return math.Abs(t.error1g()) <= noisyPercent }),
			all.percent(func(t test) bool { return math.Abs(t.error10g()) <= noisyPercent }))
	}
	return table
}

func noisyErrorTable(results []*result) Table {
	table := byMass("Default noise, from 0.1 W/kg: error, %")
	for _, strategy := range gridStrategies {
		all := noisyTests(results, strategy)
		table.add(string(strategy)+", rms", len(all), nil, all.rms(test.error1g), all.rms(test.error10g))
		table.addWorst(string(strategy)+", worst", all, nil)
	}
	return table
}

func curvedTable(results []*result) Table {
	table := byMass("Head-like phantoms, ideal bench, against a brute-force integral: worst error, %")
	for _, strategy := range gridStrategies {
		all := testsOf(results, func(s study) bool { return s.onHead && s.strategy == strategy })
		table.addWorst(string(strategy), all, atMost(curvedPercent))
	}
	return table
}

// estimateTable judges the area scan's estimate under smart, the only strategy that may report it. It counts every test up
// to 3 GHz, even those whose peak is too sharp for the rules to accept the estimate.
func estimateTable(results []*result) Table {
	const maxEstimateMHz = 3000
	table := Table{Title: "Estimate from the area scan, up to 3 GHz, with and without noise: error, %", Columns: []string{"value"}}
	all := testsOf(results, func(s study) bool { return s.strategy == record.StrategySmart })
	all = all.where(func(t test) bool { return t.FreqMHz <= maxEstimateMHz })
	error1g := func(t test) float64 { return percentOff(t.Estimate1g, t.true1g) }
	table.add("1 g, rms", len(all), atMost(estimatePercent), all.rms(error1g))
	table.add("1 g, worst", len(all), nil, all.worst(error1g))
	table.add("10 g, rms", len(all), nil, all.rms(func(t test) float64 { return percentOff(t.Estimate10g, t.true10g) }))
	return table
}
