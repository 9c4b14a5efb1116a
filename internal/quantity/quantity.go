// Package quantity reads figures that carry their unit, as people type them on a command line.
package quantity

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// unit converts to the unit that a function returns.
type unit struct {
	name    string
	convert func(float64) float64
}

func times(name string, factor float64) unit {
	return unit{name, func(x float64) float64 { return tidy(x * factor) }}
}

// tidy keeps twelve figures, so that 2.412 GHz is 2412 MHz and not a hair less.
func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 11, 64), 64) // what was just printed parses
	return x
}

// Milliwatts converts from dBm.
func Milliwatts(dBm float64) float64 { return tidy(math.Pow(10, dBm/10)) }

const number = `(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`

var (
	plain      = regexp.MustCompile(`^([+-]?` + number + `) *([a-z%/]*)$`)
	toleranced = regexp.MustCompile(`^([+-]?` + number + `) *([a-z]*) *(?:±|\+/-|\+-) *(` + number + `) *([a-z]*)$`)
	typography = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "µ", "u", "μ", "u")
)

func normal(text string) string { return strings.ToLower(strings.TrimSpace(typography.Replace(text))) }

func parse(text, example string, least, most float64, units ...unit) (float64, error) {
	m := plain.FindStringSubmatch(normal(text))
	switch {
	case strings.Contains(text, ","):
		return 0, fmt.Errorf("%q has a comma; write decimals with a point, as in %s", text, example)
	case m == nil:
		return 0, fmt.Errorf("%q is not a figure with its unit, such as %s", text, example)
	}
	var names []string
	for _, u := range units {
		if u.name != "" {
			names = append(names, u.name)
		}
		if !strings.EqualFold(u.name, m[2]) {
			continue
		}
		x, err := strconv.ParseFloat(m[1], 64)
		if x = u.convert(x); err != nil || !(x >= least && x <= most) {
			return 0, fmt.Errorf("%q is out of range; give a figure such as %s", text, example)
		}
		return x, nil
	}
	return 0, fmt.Errorf("%q needs one of the units %s, as in %s", text, strings.Join(names, ", "), example)
}

// MHz reads a frequency.
func MHz(text string) (float64, error) {
	return parse(text, "2412MHz", 1e-6, 1e7, times("MHz", 1), times("GHz", 1e3), times("kHz", 1e-3))
}

// MM reads a distance.
func MM(text string) (float64, error) {
	return parse(text, "5mm", 0, 1e8, times("mm", 1), times("cm", 10), times("m", 1e3))
}

// DBi reads an antenna gain.
func DBi(text string) (float64, error) {
	return parse(text, "2.5dBi", -100, 100, times("dBi", 1), unit{"dBd", func(x float64) float64 { return x + 2.15 }})
}

// SAR reads a SAR value, in W/kg.
func SAR(text string) (float64, error) {
	return parse(text, "0.8W/kg", 0, 1e4, times("W/kg", 1), times("mW/g", 1))
}

// MW reads a power. With a tolerance, as in "9 ± 0.5 dBm" or "8mW ± 1dB", it returns the upper end.
func MW(text string) (float64, error) {
	m := toleranced.FindStringSubmatch(normal(text))
	if m == nil {
		return parse(text, "9.5dBm", 0, 1e12, times("mW", 1), times("W", 1e3), times("uW", 1e-3), unit{"dBm", Milliwatts})
	}
	nominalUnit, toleranceUnit := m[2], m[4]
	if nominalUnit == "" {
		nominalUnit = toleranceUnit
	}
	nominal, errNominal := strconv.ParseFloat(m[1], 64)
	tolerance, errTolerance := strconv.ParseFloat(m[3], 64)
	switch {
	case errNominal != nil || errTolerance != nil || nominalUnit == "" || nominalUnit == "db":
	case toleranceUnit == "" || toleranceUnit == nominalUnit || toleranceUnit == "db" && nominalUnit == "dbm":
		return MW(fmt.Sprint(nominal+tolerance, nominalUnit))
	case toleranceUnit == "db":
		return MW(fmt.Sprint(nominal*Milliwatts(tolerance), nominalUnit))
	}
	return 0, fmt.Errorf("%q needs a unit for the power, and the same or dB for its tolerance, as in \"9 ± 0.5 dBm\"", text)
}

// Duty reads a duty cycle as a fraction, a percentage, or an on-time over a period: "2ms/4.1ms".
func Duty(text string) (float64, error) {
	const example, least = "0.5, 50% or 2ms/4.1ms", 1e-9
	onText, periodText, timed := strings.Cut(text, "/")
	if !timed {
		return parse(text, example, least, 1, times("", 1), times("%", 0.01))
	}
	var ms [2]float64
	for i, part := range []string{onText, periodText} {
		var err error
		if ms[i], err = parse(part, "2ms/4.1ms", least, 1e9, times("ms", 1), times("s", 1e3), times("us", 1e-3)); err != nil {
			return 0, err
		}
	}
	if ms[0] > ms[1] {
		return 0, fmt.Errorf("in %q the on-time is longer than the period; give the on-time first", text)
	}
	return ms[0] / ms[1], nil
}

// Flag is a command-line flag that holds a quantity.
type Flag struct {
	Value float64
	// Text is the value as typed, or the default; it is empty until there is one.
	Text string
	// Kind names the quantity in the help, and Parse reads it.
	Kind  string
	Parse func(string) (float64, error)
}

// Set reads the flag's value.
func (f *Flag) Set(text string) (err error) {
	f.Text = text
	f.Value, err = f.Parse(text)
	return err
}

func (f *Flag) String() string { return f.Text }

// Type names the quantity in the help.
func (f *Flag) Type() string { return f.Kind }
