package exposure

import (
	"fmt"
	"math"
	"strconv"
)

// slack absorbs the error of binary fractions, so that a value typed as equal to a threshold is.
const slack = 1e-9

func atMost(value, threshold float64) bool { return value <= threshold+slack }

// roundTo rounds halves up, as the regulations do.
func roundTo(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Floor(x*scale+0.5+slack) / scale
}

// num prints four significant figures, with no exponent.
func num(x float64) string {
	if x != 0 && math.Abs(x) < 1e9 {
		x = roundTo(x, min(12, max(0, 3-int(math.Floor(math.Log10(math.Abs(x)))))))
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// versus words a comparison that includes equality. It adds figures where four would show two
// different values as the same.
func versus(value, threshold float64) string {
	if atMost(value, threshold) {
		return num(value) + " ≤ " + num(threshold)
	}
	if num(value) == num(threshold) {
		return fmt.Sprintf("%.7g > %.7g", value, threshold)
	}
	return num(value) + " > " + num(threshold)
}

func fromDB(db float64) float64 { return math.Pow(10, db/10) }
