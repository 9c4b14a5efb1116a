package quantity

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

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

// MHz reads a frequency.
func MHz(text string) (float64, error) { return Frequency.parse(text, "2412MHz", 1e-6, 1e7) }

// MM reads a distance.
func MM(text string) (float64, error) { return Length.parse(text, "5mm", 0, 1e8) }

// DBi reads an antenna gain.
func DBi(text string) (float64, error) { return Gain.parse(text, "2.5dBi", -100, 100) }

// WKg reads a SAR value.
func WKg(text string) (float64, error) { return SAR.parse(text, "0.8W/kg", 0, 1e4) }

// Seconds reads a length of time.
func Seconds(text string) (float64, error) { return Time.parse(text, "100s", 1e-3, 1e6) }

// MW reads a power. With a tolerance, as in "9 ± 0.5 dBm" or "8mW ± 1dB", it returns the upper end.
func MW(text string) (float64, error) {
	dBm, err := Power.parse(text, "9.5dBm", -200, 120)
	return Milliwatts(dBm), err
}

// Duty reads a duty cycle as a fraction, a percentage, or an on-time over a period: "2ms/4.1ms".
func Duty(text string) (float64, error) {
	const smallest = 1e-9
	onText, periodText, timed := strings.Cut(text, "/")
	if !timed {
		return Fraction.parse(text, "0.5, 50% or 2ms/4.1ms", smallest, 1)
	}
	onMS, onErr := duration.parse(onText, "2ms/4.1ms", smallest, 1e9)
	periodMS, periodErr := duration.parse(periodText, "2ms/4.1ms", smallest, 1e9)
	if err := cmp.Or(onErr, periodErr); err != nil {
		return 0, err
	}
	if onMS > periodMS {
		return 0, errors.New("the on-time is longer than the period; give the on-time first")
	}
	return onMS / periodMS, nil
}

func (k Kind) parse(text, example string, low, high float64) (float64, error) {
	figure, ok := k.Split(text)
	if !ok {
		return 0, fmt.Errorf("give a figure with its unit, such as %s", example)
	}
	value, err := k.Value(figure, func(digits string) (float64, error) {
		x, err := strconv.ParseFloat(digits, 64)
		if err != nil {
			return 0, fmt.Errorf("write decimals with a point and no thousands separator, as in %s", example)
		}
		return x, nil
	})
	switch {
	case errors.Is(err, ErrNoUnit):
		return 0, fmt.Errorf("%w; add one of %s, as in %s", err, k.Units(), example)
	case err != nil:
		return 0, err
	case !(value >= low && value <= high):
		return 0, fmt.Errorf("it is out of range; give a figure such as %s", example)
	}
	return value, nil
}
