package table

import (
	"errors"
	"math"
	"slices"
	"strings"
)

// Quantity is what a column holds. Each comment gives the unit that values come back in.
type Quantity int

// The quantities.
const (
	Text         Quantity = iota
	Number                // no unit
	Length                // mm
	Frequency             // MHz
	Power                 // dBm
	Gain                  // dBi
	SAR                   // W/kg
	Conductivity          // S/m
	Fraction              // 0 to 1; a cell or header with % is divided by 100
)

// unit is one way to give a quantity: the value times scale plus shift, in decibels first if linear is set.
type unit struct {
	name         string
	scale, shift float64
	linear       bool
}

// units lists each quantity's own unit first.
var units = map[Quantity][]unit{
	Length:    {{name: "mm", scale: 1}, {name: "cm", scale: 10}, {name: "m", scale: 1000}, {name: "in", scale: 25.4}},
	Frequency: {{name: "MHz", scale: 1}, {name: "GHz", scale: 1e3}, {name: "kHz", scale: 1e-3}, {name: "Hz", scale: 1e-6}},
	Power: {{name: "dBm", scale: 1}, {name: "dBW", scale: 1, shift: 30}, {name: "mW", scale: 1, linear: true},
		{name: "W", scale: 1, shift: 30, linear: true}, {name: "uW", scale: 1, shift: -30, linear: true}},
	Gain:         {{name: "dBi", scale: 1}, {name: "dBd", scale: 1, shift: 2.15}},
	SAR:          {{name: "W/kg", scale: 1}, {name: "mW/g", scale: 1}, {name: "mW/kg", scale: 1e-3}, {name: "uW/g", scale: 1e-3}, {name: "W/g", scale: 1e3}},
	Conductivity: {{name: "S/m", scale: 1}, {name: "mho/m", scale: 1}, {name: "mS/cm", scale: 0.1}},
	Fraction:     {{name: "%", scale: 0.01}, {name: "percent", scale: 0.01}},
}

func (q Quantity) find(squeezed string) (unit, bool) {
	i := slices.IndexFunc(units[q], func(u unit) bool { return squeeze(u.name) == squeezed })
	if i < 0 {
		return unit{}, false
	}
	return units[q][i], true
}

func (q Quantity) knows(squeezed string) bool {
	_, ok := q.find(squeezed)
	return ok
}

func (q Quantity) unit() string {
	if len(units[q]) == 0 {
		return ""
	}
	return units[q][0].name
}

func (q Quantity) choices() string {
	var names []string
	for _, u := range units[q] {
		names = append(names, u.name)
	}
	return strings.Join(names, ", ")
}

func (u unit) convert(value float64) (float64, error) {
	if u.linear && value <= 0 {
		return 0, errors.New("a power in watts must be above 0")
	}
	if u.linear {
		return 10*math.Log10(value) + u.shift, nil
	}
	if u.scale == 1 {
		return value + u.shift, nil
	}
	// Rounding keeps 0.0014 m from becoming 1.4000000000000001 mm.
	return math.Round(value*u.scale*1e12) / 1e12, nil
}
