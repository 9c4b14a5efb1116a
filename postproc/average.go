package postproc

import (
	"errors"
	"fmt"

	"sard/exposure"
	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
)

// Sample is one point of a zoom scan under a flat surface.
type Sample struct {
	// X and Y run along the surface and Z is the depth in the liquid, in millimetres.
	X, Y, Z float64
	// SAR is in W/kg. Noise may make it zero or negative.
	SAR float64
}

// Averages are the highest averages over cubes of 1 g and 10 g that stand on the surface, in W/kg.
type Averages struct {
	SAR1g  float64 `json:"sar_1g"`
	SAR10g float64 `json:"sar_10g"`
	// Warnings are the reasons to distrust the values. It is never nil.
	Warnings []string `json:"warnings"`
	// Centre1gMM and Centre10gMM are the x and y of the two cubes.
	Centre1gMM  [2]float64 `json:"centre_1g_mm"`
	Centre10gMM [2]float64 `json:"centre_10g_mm"`
	// SAR8g is the highest average over a cube of 20 mm, which has its own place.
	SAR8g      float64    `json:"sar_8g"`
	Centre8gMM [2]float64 `json:"centre_8g_mm"`
	// APD4cm2 is the power that this cube absorbs over the area of its face, in W/m².
	// Above 6 GHz, where hardly any gets deeper, that is the absorbed power density.
	APD4cm2 float64 `json:"apd_4cm2"`
}

// Average evaluates a zoom scan. The samples may come in any order and the grid may be graded,
// uneven or short of a few points, but they must form columns of at least three depths.
func Average(samples []Sample) (Averages, error) {
	converted := make([]geometry.Sample, len(samples))
	for i, s := range samples {
		converted[i] = geometry.Sample{X: s.X, Y: s.Y, Z: s.Z, SAR: s.SAR}
	}
	volume, err := field.Fit(converted)
	if err != nil {
		return Averages{}, err
	}
	cube1g, cube10g := volume.PeakCube(field.Side1g, nil), volume.PeakCube(field.Side10g, nil)
	if !(cube1g.SAR > 1e-20) {
		return Averages{}, errors.New("the samples hold no SAR above zero; check that the device was transmitting")
	}
	cube8g := volume.PeakCube(field.Side8g, nil)
	return Averages{
		SAR1g: cube1g.SAR, SAR10g: cube10g.SAR, Centre1gMM: cube1g.At, Centre10gMM: cube10g.At,
		SAR8g: cube8g.SAR, Centre8gMM: cube8g.At, APD4cm2: exposure.AbsorbedDensity(cube8g.SAR),
		Warnings: averageWarnings(volume, len(samples), cube1g, cube8g, cube10g),
	}, nil
}

func averageWarnings(v *field.Volume, samples int, cube1g, cube8g, cube10g field.Cube) []string {
	const farthestStartMM, longestStepMM, maxScatter, maxDoubt, minM2M1, roughMisfit = 5.2, 8.5, 0.03, 0.03, 0.3, 6.0
	warnings := []string{}
	warn := func(when bool, format string, args ...any) {
		if when {
			warnings = append(warnings, fmt.Sprintf(format, args...))
		}
	}
	for i, c := range []field.Cube{cube1g, cube10g} {
		name := [2]string{"1 g", "10 g"}[i]
		warn(c.AtEdge, "the %s cube at (%.1f, %.1f) mm touches the edge of the scan, so a higher one may lie beyond; move or enlarge the scan",
			name, c.At[0], c.At[1])
		warn(v.DeepestMM < c.Side-0.5, "the scan ends at a depth of %.1f mm, so the %s cube reaches past its edge; scan deeper",
			v.DeepestMM, name)
	}
	// A warning about the 10 g cube holds for this one too.
	warn(cube8g.AtEdge && !cube10g.AtEdge, "the 8 g cube at (%.1f, %.1f) mm touches the edge of the scan; move or enlarge the scan",
		cube8g.At[0], cube8g.At[1])
	warn(v.ShallowestMM > farthestStartMM, "the scan starts %.1f mm from the surface, too far for a safe extrapolation; start within 5 mm",
		v.ShallowestMM)
	warn(v.StepMM() > longestStepMM, "the step in x and y is %.1f mm, and no rule allows over 8 mm; scan finer", v.StepMM())
	warn(!v.Decays(cube1g.At), "the SAR does not fall with depth; z must be the distance from the surface")
	warn(v.Scatter > maxScatter, "the samples are noisy: they scatter by %.0f %% of the peak", 100*v.Scatter)
	under := v.ColumnNear(cube1g.At)
	_, halfMM := v.HalfDistance(under.Depths[0], nil)
	warn(halfMM <= v.StepMM() || v.Doubt(cube1g).Gaps > maxDoubt,
		"the peak is too sharp for a step of %.1f mm, as it falls by 3 dB within %.1f mm; scan finer in x and y", v.StepMM(), halfMM)
	ratio := v.At(under.At, under.Depths[1]) / v.At(under.At, under.Depths[0])
	warn(ratio < minM2M1, "the second layer reads %.0f %% of the first (M2/M1), under 30 %%; scan finer in depth", 100*ratio)
	rough := 0
	for _, c := range v.Columns {
		if c.Misfit > roughMisfit && c.SAR > cube1g.SAR/3 {
			rough++
		}
	}
	warn(rough > 0, "%d of the columns near the peak do not decay smoothly; look for dropouts and mistyped values", rough)
	warn(v.LeftOut > 0, "%d of the %d samples were left out, as they are not in a column of three or more depths", v.LeftOut, samples)
	return warnings
}
