package instrument

import (
	"strings"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/world"
)

// NewLineReadout returns a readout that answers READ with the three voltages, after 60 ms in all.
func NewLineReadout(w *world.World) *Text {
	const secondsPerAxis = 0.02
	return &Text{ending: "\r\n", execute: func(line string) string {
		switch line {
		case "ID?":
			return "SIM LINE READOUT,1"
		case "READ":
			var values [3]string
			for axis := range values {
				values[axis] = reading(w, fault.Readout, w.DiodeVolts(axis, secondsPerAxis))
			}
			return strings.Join(values[:], ",")
		}
		return "ERROR"
	}}
}
