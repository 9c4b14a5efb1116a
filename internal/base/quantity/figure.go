package quantity

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"golang.org/x/text/width"
)

// Figure is a number as it was typed, with its unit and perhaps a tolerance.
type Figure struct {
	Number, Unit             string
	Tolerance, ToleranceUnit string
}

// ErrNoUnit is the error of a figure that needs a unit and has none.
var ErrNoUnit = errors.New("no unit is given")

const (
	digits    = `(?:\d{1,3}(?:[ ']\d{3})+[\d.,]*|\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?`
	unitName  = `((?:[\pL%(\[][^\d±+]*?)?)`
	plusMinus = `(?:±|\+ ?/ ?-|\+-|\+)`
)

var (
	// The lower end of a tolerance, as in 29 +1/-2, does not count.
	figurePattern = regexp.MustCompile(`^([+-]?` + digits + `) *` + unitName +
		` *(?:` + plusMinus + ` *(` + digits + `)(?: */ *- *` + digits + `)? *` + unitName + `)?$`)
	tolerancePrefix = regexp.MustCompile(`^` + plusMinus + ` *`)
	typography      = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'", "℃", "C", "°", "")
)

// Split takes a figure apart, and reports whether text is one.
func (k Kind) Split(text string) (Figure, bool) {
	if k != Tolerance && isPlainDecimal(text) {
		return Figure{Number: text}, true
	}
	text = strings.TrimSpace(typography.Replace(width.Fold.String(text)))
	if k == Tolerance {
		// A nominal value is put in front, so that the pattern for "power ± tolerance" can read it.
		m := figurePattern.FindStringSubmatch("0 ± " + tolerancePrefix.ReplaceAllString(text, ""))
		if m == nil {
			return Figure{}, false
		}
		return Figure{Number: m[3], Unit: m[4]}, true
	}
	m := figurePattern.FindStringSubmatch(text)
	if m == nil || m[3] != "" && k != Power {
		return Figure{}, false
	}
	f := Figure{m[1], m[2], m[3], m[4]}
	if f.Unit == "" && Normalise(f.ToleranceUnit) != "db" {
		f.Unit, f.ToleranceUnit = f.ToleranceUnit, ""
	}
	return f, true
}

// isPlainDecimal lets Split skip the slow pattern for most cells of a large table.
func isPlainDecimal(text string) bool {
	text = strings.TrimPrefix(text, "-")
	return text != "" && text[0] != '.' && strings.Trim(text, "0123456789.") == ""
}

// Value converts a figure to the kind's own unit, at the upper end of its tolerance. The caller's number parses the digits,
// because a comma means one thing in a table and another on the command line.
func (k Kind) Value(f Figure, number func(string) (float64, error)) (float64, error) {
	value, err := number(f.Number)
	if err != nil {
		return 0, err
	}
	var tolerance, toleranceDB float64
	if f.Tolerance != "" {
		if tolerance, err = number(f.Tolerance); err != nil {
			return 0, err
		}
	}
	u, known := k.find(f.Unit)
	switch toleranceUnit := Normalise(f.ToleranceUnit); {
	case f.Unit == "" && k == Fraction && value > 1:
		return 0, fmt.Errorf("%s is more than 1; if it is a percentage, add %%", f.Number)
	case f.Unit == "" && (k == Number || k == Fraction || k == Temperature):
		return value, nil
	case f.Unit == "":
		return 0, ErrNoUnit
	case k == Number:
		return 0, fmt.Errorf("%s is followed by %q; give a plain number", f.Number, f.Unit)
	case !known:
		return 0, fmt.Errorf("the unit %q is not known; use %s", f.Unit, k.Units())
	case toleranceUnit == "db":
		tolerance, toleranceDB = 0, tolerance
	case toleranceUnit != "" && toleranceUnit != Normalise(f.Unit):
		return 0, fmt.Errorf("the tolerance is in %q; give it in dB, or in the unit of the power", f.ToleranceUnit)
	}
	if u.linear && value <= 0 {
		return 0, errors.New("a power in watts must be above 0")
	}
	value = u.convert(value+tolerance) + toleranceDB
	if math.IsInf(value, 0) {
		return 0, fmt.Errorf("%s is out of range", f.Number)
	}
	return value, nil
}
