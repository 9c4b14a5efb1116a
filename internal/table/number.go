package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const numberPattern = `[+-]?(?:\d{1,3}(?:[ ']\d{3})+[\d.,]*|\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?`

var (
	// A cell is a number, its unit, and perhaps a tolerance with its own.
	cellPattern = regexp.MustCompile(`^(` + numberPattern + `) *([^\d±+]*?) *(?:(?:±|\+/-|\+-|\+) *(` + numberPattern + `)(?: */ *- *` +
		numberPattern + `)? *(\D*))?$`)
	// In 1,880 or 1.880 the mark could be decimal or separate thousands.
	eitherWay      = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped        = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:[.,]\d{3})+$`)
	looksDelimited = regexp.MustCompile(`[,;\t|] *[+-]?\d.*[,;\t|] *[+-]?\d`)
	plainSigns     = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")
)

func startsLikeNumber(cell string) bool {
	rest := strings.TrimLeft(cell, "+-−–.,")
	return rest != "" && rest[0] >= '0' && rest[0] <= '9'
}

// numberStyle is what a table shows of its decimal mark.
type numberStyle struct{ point, comma, pointIsSafe bool }

func styleOf(data []line, h header, pointIsSafe bool) numberStyle {
	style := numberStyle{pointIsSafe: pointIsSafe}
	for _, l := range data {
		for _, f := range h.fields {
			m := cellPattern.FindStringSubmatch(plainSigns.Replace(l.cell(f.index)))
			if m == nil || f.Quantity == Text {
				continue
			}
			for _, number := range []string{m[1], m[3]} {
				if at := strings.LastIndexAny(number, ".,"); at >= 0 && !grouped.MatchString(number) {
					style.point, style.comma = style.point || number[at] == '.', style.comma || number[at] == ','
				}
			}
		}
	}
	return style
}

func (s numberStyle) number(text string) (float64, error) {
	plain := strings.NewReplacer(" ", "", "'", "").Replace(text)
	if at := strings.LastIndexAny(plain, ".,"); at >= 0 {
		mark, decimal := plain[at], strings.Count(plain, plain[at:at+1]) == 1
		if eitherWay.MatchString(plain) {
			switch {
			case mark == '.' && !s.comma && (s.point || s.pointIsSafe), mark == ',' && s.comma && !s.point:
			case mark == ',' && s.point && !s.comma:
				decimal = false
			default:
				return 0, fmt.Errorf("in %s the %q could mark decimals or thousands; write no thousands separators, and a fourth decimal if need be", text, mark)
			}
		}
		whole, fraction := plain, ""
		if decimal {
			whole, fraction = plain[:at], "."+plain[at+1:]
		}
		if strings.ContainsAny(whole, ".,") && !grouped.MatchString(whole) {
			return 0, fmt.Errorf("%q is not a number", text)
		}
		plain = strings.NewReplacer(".", "", ",", "").Replace(whole) + fraction
	}
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return value, nil
}

// parse returns a cell's value in the quantity's own unit. A unit in the cell overrides the header's.
func (f field) parse(cell string, style numberStyle) (float64, error) {
	m := cellPattern.FindStringSubmatch(plainSigns.Replace(cell))
	if m == nil || m[3] != "" && !f.Tolerance {
		return 0, fmt.Errorf("%q is not a number", cell)
	}
	value, err := style.number(m[1])
	if err != nil {
		return 0, err
	}
	name, toleranceUnit := squeeze(m[2]), squeeze(m[4])
	if name == "" && toleranceUnit != "db" {
		name = toleranceUnit
	}
	if name == "" && f.Quantity != Number {
		name = f.unit
	}
	u, known := f.Quantity.find(name)
	switch {
	case name == "" && f.Quantity == Fraction && value > 1:
		return 0, fmt.Errorf("%s is more than 1; if it is a percentage, put %% in the header or the cell", cell)
	case name == "" && (f.Quantity == Number || f.Quantity == Fraction):
		u = unit{scale: 1}
	case name == "":
		return 0, fmt.Errorf("no unit is given; put one in the header, as in %s (%s)", f.Name, f.Quantity.unit())
	case f.Quantity == Number:
		return 0, fmt.Errorf("%q is not a plain number", cell)
	case !known || toleranceUnit != "" && toleranceUnit != "db" && toleranceUnit != name:
		return 0, fmt.Errorf("the unit of %q is not known; use %s", cell, f.Quantity.choices())
	}
	if m[3] == "" {
		return u.convert(value)
	}
	tolerance, err := style.number(strings.TrimLeft(m[3], "+-"))
	if err != nil {
		return 0, err
	}
	if toleranceUnit != "db" {
		return u.convert(value + tolerance)
	}
	value, err = u.convert(value)
	return value + tolerance, err
}
