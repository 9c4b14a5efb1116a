package table

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"sard/internal/base/quantity"
)

var (
	// In 1,880 or 1.880 the mark could be decimal or separate thousands.
	ambiguousMark  = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped        = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:[.,]\d{3})+$`)
	looksDelimited = regexp.MustCompile(`[,;\t|] *[+-]?\d.*[,;\t|] *[+-]?\d`)
	looksLikeRange = regexp.MustCompile(`^[\d.,]+ *\pL* *(?:[-–~]|to) *\d`)
	noSpacers      = strings.NewReplacer(" ", "", "'", "")
	noMarks        = strings.NewReplacer(".", "", ",", "")
)

func startsLikeNumber(cell string) bool {
	rest := strings.TrimLeft(cell, "+-−–.,")
	return rest != "" && rest[0] >= '0' && rest[0] <= '9'
}

// numberStyle says which decimal marks the unambiguous numbers of a table use.
type numberStyle struct{ point, comma, pointIsSafe bool }

func styleOf(data []line, h header, pointIsSafe bool) numberStyle {
	style := numberStyle{pointIsSafe: pointIsSafe}
	for _, l := range data {
		for _, f := range h.fields {
			figure, ok := f.Quantity.Split(l.cell(f.index))
			if !ok || f.isText() {
				continue
			}
			for _, number := range []string{figure.Number, figure.Tolerance} {
				if at := strings.LastIndexAny(number, ".,"); at >= 0 && !grouped.MatchString(number) {
					style.point, style.comma = style.point || number[at] == '.', style.comma || number[at] == ','
				}
			}
		}
	}
	return style
}

func (s numberStyle) number(text string) (float64, error) {
	plain := noSpacers.Replace(text)
	if at := strings.LastIndexAny(plain, ".,"); at >= 0 {
		mark, decimal := plain[at], strings.Count(plain, plain[at:at+1]) == 1
		if ambiguousMark.MatchString(plain) {
			switch {
			case mark == '.' && !s.comma && (s.point || s.pointIsSafe), mark == ',' && s.comma && !s.point:
			case mark == ',' && s.point && !s.comma:
				decimal = false
			default:
				return 0, fmt.Errorf("in %s the %q could mark decimals or thousands; "+
					"write no thousands separators, and a fourth decimal if need be", text, mark)
			}
		}
		whole, fraction := plain, ""
		if decimal {
			whole, fraction = plain[:at], "."+plain[at+1:]
		}
		if strings.ContainsAny(whole, ".,") && !grouped.MatchString(whole) {
			return 0, fmt.Errorf("%q is not a number", text)
		}
		plain = noMarks.Replace(whole) + fraction
	}
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return value, nil
}

// parse returns a cell's value in the quantity's own unit. A unit in the cell overrides the header's.
func (f field) parse(cell string, style numberStyle) (float64, error) {
	if f.AtMost {
		cell = strings.TrimPrefix(strings.TrimPrefix(cell, "≤"), "<=")
	}
	figure, ok := f.Quantity.Split(cell)
	switch {
	case !ok && looksLikeRange.MatchString(cell):
		return 0, fmt.Errorf("%.40q is a range; give one value, and a row for each channel", cell)
	case !ok:
		return 0, fmt.Errorf("%.40q is not a number", cell)
	case figure.Tolerance != "" && !f.Tolerance:
		return 0, fmt.Errorf("%q has a tolerance; give one value here", cell)
	case figure.Unit == "" && f.Quantity != quantity.Number:
		figure.Unit = f.unit
	}
	value, err := f.Quantity.Value(figure, style.number)
	if errors.Is(err, quantity.ErrNoUnit) {
		return 0, fmt.Errorf("%w; put one in the header, as in %s (%s)", err, f.Name, f.Quantity.Unit())
	}
	return value, err
}
