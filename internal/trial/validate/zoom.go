package validate

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"sard/internal/input/zoomfile"
	"sard/postproc"
)

// The targets for a zoom file, in per cent. The second applies when the file's step is too long for its peak.
const zoomPercent, coarseZoomPercent = 1, 2

// zoomTable evaluates zoom/NAME.csv for the fields that have one, as `sard average` does.
func zoomTable(dir string, fields []field) (Table, error) {
	table := byMass("Zoom files, as `sard average` evaluates them: error, %")
	for _, f := range fields {
		path := filepath.Join(dir, "zoom", f.name+".csv")
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		samples, err := zoomfile.Read[postproc.Sample](path)
		if err != nil {
			return table, err
		}
		averages, err := postproc.Average(samples)
		if err != nil {
			return table, fmt.Errorf("%s: %w", path, err)
		}
		target := atMost(zoomPercent)
		if halvesInOneStep(samples) {
			target = atMost(coarseZoomPercent)
		}
		table.add(f.name, 1, target, percentOff(averages.SAR1g, f.SAR1g), percentOff(averages.SAR10g, f.SAR10g))
	}
	return table, nil
}

// halvesInOneStep reports whether a neighbour of the highest sample, in its layer, is 3 dB below it.
func halvesInOneStep(samples []postproc.Sample) bool {
	const sameMM = 0.5
	top := slices.MaxFunc(samples, func(a, b postproc.Sample) int { return cmp.Compare(a.SAR, b.SAR) })
	apart := func(s postproc.Sample) float64 { return math.Hypot(s.X-top.X, s.Y-top.Y) }
	elsewhere := func(s postproc.Sample) bool { return math.Abs(s.Z-top.Z) > sameMM || apart(s) < sameMM }
	layer := slices.DeleteFunc(slices.Clone(samples), elsewhere)
	step := math.Inf(1)
	for _, s := range layer {
		step = min(step, apart(s))
	}
	return slices.ContainsFunc(layer, func(s postproc.Sample) bool { return apart(s) < step+sameMM && s.SAR < top.SAR/2 })
}
