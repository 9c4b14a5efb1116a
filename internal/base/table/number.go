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

// Style says which decimal marks the unambiguous numbers of a table use.
type Style struct{ point, comma, pointIsSafe bool }

// Style starts with what the sheet's separator shows.
func (s *Sheet) Style() Style { return Style{pointIsSafe: s.pointIsSafe} }

// Learn takes in a cell of the table.
func (s *Style) Learn(kind quantity.Kind, cell string) {
	if kind == 0 || !strings.ContainsAny(cell, ".,．，") {
		return
	}
	figure, _ := kind.Split(cell)
	for _, number := range []string{figure.Number, figure.Tolerance} {
		if at := strings.LastIndexAny(number, ".,"); at >= 0 && !grouped.MatchString(number) {
			s.point, s.comma = s.point || number[at] == '.', s.comma || number[at] == ','
		}
	}
}

func (s Style) number(text string) (float64, error) {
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

// Parse returns a cell's value in the quantity's own unit. A unit in the cell overrides the header's.
func (s Style) Parse(c Column, unit, cell string) (float64, error) {
	if c.AtMost {
		cell = strings.TrimPrefix(strings.TrimPrefix(cell, "≤"), "<=")
	}
	figure, ok := c.Quantity.Split(cell)
	switch {
	case !ok && looksLikeRange.MatchString(cell):
		return 0, fmt.Errorf("%.40q is a range; give one value, and a row for each channel", cell)
	case !ok:
		return 0, fmt.Errorf("%.40q is not a number", cell)
	case figure.Tolerance != "" && !c.Tolerance:
		return 0, fmt.Errorf("%q has a tolerance; give one value here", cell)
	case figure.Unit == "" && c.Quantity != quantity.Number:
		figure.Unit = unit
	}
	value, err := c.Quantity.Value(figure, s.number)
	if errors.Is(err, quantity.ErrNoUnit) {
		return 0, fmt.Errorf("%w; put one in the header, as in %s (%s)", err, c.Name, c.Quantity.Unit())
	}
	return value, err
}
