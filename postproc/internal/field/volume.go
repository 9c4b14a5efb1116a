package field

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sard/internal/base/geometry"
)

// Volume is the SAR under a patch of the surface.
type Volume struct {
	// Columns are the columns of samples that it was fitted to.
	Columns []Column
	// ShallowestMM and DeepestMM are the range of their depths.
	ShallowestMM, DeepestMM float64
	// Strays are the lone samples between the columns that it was fitted to as well.
	Strays []Stray
	// LeftOut counts the samples that are neither in a column nor strays.
	LeftOut int
	// Scatter is the rms noise that the samples show beyond their Sigma, relative to the highest.
	Scatter float64

	interpolant *interpolant
	layers      []raster
}

// Column describes the samples along one normal.
type Column struct {
	At [2]float64
	// Samples are their indices, shallowest first.
	Samples []int
	// Depths are their different depths, of which there are at least three.
	Depths []float64
	// SAR is the mean over the first 10 mm.
	SAR float64
	// Misfit is the rms distance of the samples from a smooth decay, in units of their noise.
	Misfit float64
}

// The layers of a Volume lie at the surface, at the quadrature nodes of the two cubes, and at two
// depths that only a cube under a curved surface reaches.
var layerDepths, weights1g, weights10g = func() (depths, w1, w10 []float64) {
	upper, lower := gauss(5, 0, Side1g), gauss(4, Side1g, Side10g)
	depths = slices.Concat([]float64{0}, upper.at, lower.at, []float64{24, 28})
	w1, w10 = make([]float64, len(depths)), make([]float64, len(depths))
	for i, w := range upper.weight {
		w1[1+i], w10[1+i] = w, w*Side1g/Side10g
	}
	for i, w := range lower.weight {
		w10[1+len(upper.at)+i] = w * (1 - Side1g/Side10g)
	}
	return depths, w1, w10
}()

// weights8g integrate, down to Side8g, the cubic through the 10 g cube's lower nodes. So that cube needs no layers of its own.
var weights8g = func() []float64 {
	weights := make([]float64, len(layerDepths))
	floats.AddScaled(weights, Side1g/Side8g, weights1g)
	first, _ := slices.BinarySearch(layerDepths, Side1g)
	end, _ := slices.BinarySearch(layerDepths, Side10g)
	nodes, lower := layerDepths[first:end], gauss(2, Side1g, Side8g)
	for i, node := range nodes {
		for k, z := range lower.at {
			share := lower.weight[k] * (1 - Side1g/Side8g)
			for _, other := range nodes {
				if other != node {
					share *= (z - other) / (node - other)
				}
			}
			weights[first+i] += share
		}
	}
	return weights
}()

var cubeWeights = map[float64][]float64{Side1g: weights1g, Side8g: weights8g, Side10g: weights10g}

func nearestLayer(z float64) int {
	k, _ := slices.BinarySearch(layerDepths, z)
	if k == len(layerDepths) || k > 0 && z-layerDepths[k-1] < layerDepths[k]-z {
		return k - 1
	}
	return k
}

// Bounds is the patch that the samples cover.
func (v *Volume) Bounds() geometry.Rect { return v.layers[0].bounds }

// StepMM is the step of a square grid with as many columns over the same patch.
func (v *Volume) StepMM() float64 { return v.interpolant.spacingMM }

// At is the SAR at depth z under p.
func (v *Volume) At(p [2]float64, z float64) float64 {
	z = clamp(z, 0, layerDepths[len(layerDepths)-1])
	above, _ := slices.BinarySearch(layerDepths, z)
	first := max(0, min(len(layerDepths)-4, above-2))
	i, wx := v.layers[0].stencil(0, p[0])
	j, wy := v.layers[0].stencil(1, p[1])
	var plain, logarithm float64
	for a := first; a < first+4; a++ {
		w := 1.0
		for b := first; b < first+4; b++ {
			if b != a {
				w *= (z - layerDepths[b]) / (layerDepths[a] - layerDepths[b])
			}
		}
		sar := v.layers[a].combine(i, j, &wx, &wy)
		plain += w * sar
		logarithm += w * math.Log(sar)
	}
	// Interpolating the logarithm is more accurate, except among values that are only noise.
	if sar := math.Exp(logarithm); math.Abs(sar-plain) < 0.2*plain {
		return sar
	}
	return plain
}

// SurfacePeak is the highest SAR on the surface itself.
func (v *Volume) SurfacePeak() Peak { return v.layers[0].highest(v.Bounds()) }

// HalfDistance finds the peak at depth z, and the least distance along the surface at which the
// SAR is 3 dB below it.
func (v *Volume) HalfDistance(z float64, s Surface) (Peak, float64) {
	g := weightedSum(v.layers, nil)
	for index := range g.v {
		g.v[index] = v.At(g.place(index/g.n[1], index%g.n[1]), z)
	}
	peak := g.highest(g.bounds)
	return peak, g.halfDistance(peak.At, Stretch(s, peak.At))
}

// ColumnNear is the column closest to p.
func (v *Volume) ColumnNear(p [2]float64) Column {
	return slices.MinFunc(v.Columns, func(a, b Column) int { return cmp.Compare(Distance(a.At, p), Distance(b.At, p)) })
}

// DeepestDip is the column near p that lies farthest below what its neighbours predict.
func (v *Volume) DeepestDip(p [2]float64) Column { return v.ColumnNear(v.interpolant.dent(p)) }

// Doubt says how well the samples determine a cube's average.
func (v *Volume) Doubt(c Cube) Doubt {
	g := weightedSum(v.layers, weights1g)
	return v.interpolant.doubt(&g, c.At, c.Side)
}

// Sum adds volumes point by point, each times its scale, over the patch that they share.
// It reports false if that patch cannot hold a 1 g cube.
func Sum(volumes []*Volume, scales []float64) (*Volume, bool) {
	if len(volumes) == 0 {
		return nil, false
	}
	bounds := volumes[0].Bounds()
	for _, v := range volumes {
		bounds = bounds.Clipped(v.Bounds())
	}
	if min(bounds.Size(0), bounds.Size(1)) < Side1g {
		return nil, false
	}
	sum := &Volume{}
	for k := range layerDepths {
		g := newRaster(bounds, 1)
		for n, v := range volumes {
			for index := range g.v {
				g.v[index] += scales[n] * v.layers[k].at(g.place(index/g.n[1], index%g.n[1]))
			}
		}
		sum.layers = append(sum.layers, g)
	}
	return sum, true
}

// Decays reports whether the SAR under p falls with depth, as it must near a peak in a lossy liquid.
func (v *Volume) Decays(p [2]float64) bool {
	const minFall, maxRise = 0.97, 1.2
	top, middle, bottom := v.At(p, 1), v.At(p, Side1g/2), v.At(p, 2*Side1g)
	return middle < maxRise*top && bottom < minFall*max(top, middle)
}
