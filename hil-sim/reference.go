package hilsim

import (
	"math"

	"sard/hil-sim/internal/field"
)

// At is the field's SAR at x and y along the shell and depth z, in millimetres.
// It is NaN for a Reference that Fields did not list.
func (r Reference) At(x, y, z float64) float64 {
	for _, known := range field.References {
		if known.Name == r.Name {
			return known.At(x, y, z)
		}
	}
	return math.NaN()
}
