package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"sard/internal/trial/validate"
	"sard/postproc"
)

func (t *trial) strategies(ctx context.Context) error {
	var now, was validate.Report
	for program, report := range map[string]*validate.Report{t.sard: &now, t.released: &was} {
		if _, err := ask(ctx, report, program, "validate", "testdata/fields", "--bench-time", "--seeds", "1"); err != nil {
			return err
		}
	}
	const fixed, smart, screen = "fixed, fcc-kdb447498", "smart, fcc-kdb447498", "screen, fcc-kdb447498"
	seconds := func(r validate.Report, name string) float64 { return valuesOf(r, name)[0] }
	row("smart against fixed", "%.2f times as fast; worst error %.2f %%", seconds(now, fixed)/seconds(now, smart),
		valuesOf(now, "smart, ideal bench"))
	row("the same under TEC's rules", "%.2f times", valuesOf(now, "smart, TEC rules: bench time")[0])
	row("screen against the first release's smart", "%.2f times; worst error %.1f %%; intervals that hold %.0f %%",
		seconds(was, smart)/seconds(now, screen), valuesOf(now, "screen, ideal bench"), valuesOf(now, "screen"))
	for _, name := range []string{fixed, smart, "smart, tec-13016", screen} {
		row(name, "seconds in all, in area scans, zooms, screening, references, setting up and checks: %.0f", valuesOf(now, name))
	}
	return nil
}

func valuesOf(r validate.Report, name string) []float64 {
	for _, table := range r.Tables {
		for _, row := range table.Rows {
			if row.Name == name {
				return row.Values
			}
		}
	}
	return []float64{math.NaN()}
}

// peakShapes are sharp and double peaks, each as the sources of a scene.
var peakShapes = [][]string{
	{"field: sharp, sar_1g: 0.7, offset_mm: [31, -12]"},
	{"field: double-peak, sar_1g: 0.7, offset_mm: [-8, 4]"},
	{"field: hotspot, sar_1g: 0.7, hotspot: {width_mm: [5, 5]}, offset_mm: [-52, 17]"},
	{"field: hotspot, sar_1g: 0.7, hotspot: {width_mm: [9, 4.5], rotation_deg: 30}, offset_mm: [64, 3]"},
	{
		"field: hotspot, sar_1g: 0.6, hotspot: {width_mm: [6, 6]}, offset_mm: [40, -9]",
		"field: hotspot, sar_1g: 0.55, hotspot: {width_mm: [7, 5]}, offset_mm: [62, 2]",
	},
}

// peaks scans each shape at three frequencies, under an outline of 160 by 76 mm.
func (t *trial) peaks(ctx context.Context) error {
	campaign := "device: {name: d, category: other, size_mm: [160, 76, 8]}\nrules: fcc-kdb447498\nradios:\n"
	for _, mhz := range []int{1900, 2450, 5500} {
		campaign += fmt.Sprintf("  - {name: r%d, band_mhz: [%[1]d, %[1]d], tune_up_dbm: 24, channels: [{freq_mhz: %[1]d, conducted_dbm: 24}]}\n",
			mhz)
	}
	scene := "ideal: true\nsources:\n"
	campaign += "positions:\n"
	for i, sources := range peakShapes {
		campaign += fmt.Sprintf("  - {name: p%d, exposure: body, separation_mm: %d}\n", i, 5+i)
		for _, source := range sources {
			scene += fmt.Sprintf("  - {position: p%d, %s}\n", i, source)
		}
	}
	campaignFile, sceneFile := filepath.Join(t.dir, "peaks.yaml"), filepath.Join(t.dir, "peaks-scene.yaml")
	if err := errors.Join(os.WriteFile(campaignFile, []byte(campaign), 0o600), os.WriteFile(sceneFile, []byte(scene), 0o600)); err != nil {
		return err
	}
	var now, was postproc.Results
	for program, results := range map[string]*postproc.Results{t.sard: &now, t.released: &was} {
		if _, err := ask(ctx, results, program, "run", campaignFile, "--bench", "sim", "--scene", sceneFile, "--out",
			program+"-peaks"); err != nil {
			return err
		}
	}
	worst := 0.0
	for _, test := range now.Tests {
		// The last shape's average is not known.
		if !strings.HasSuffix(test.Position, fmt.Sprint(len(peakShapes)-1)) {
			worst = max(worst, math.Abs(test.SAR1g/0.7-1))
		}
	}
	row("smart against the first release, on sharp and double peaks", "%.2f times as fast, in %d and %d tests; worst error %.2f %%",
		was.BenchSeconds/now.BenchSeconds, len(now.Tests), len(was.Tests), 100*worst)
	return nil
}
