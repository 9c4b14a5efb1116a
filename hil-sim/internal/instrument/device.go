package instrument

import (
	"encoding/csv"
	"strings"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/scpi"
	"sard/hil-sim/internal/world"
)

// NewTestMode returns the test port of the device itself, for keyers.
func NewTestMode(w *world.World) *Text {
	p := scpi.New("sard,device under test,SIM,1", w.Unkey)
	taking := func(apply func(world.Transmission)) func(string) *scpi.Error {
		return func(args string) *scpi.Error {
			t, err := parseTransmission(args)
			if err == nil {
				apply(t)
			}
			return err
		}
	}
	p.Set("TX:STARt", taking(w.Key))
	p.Set("TX:LOCK", taking(w.Lock))
	p.Do("TX:STOP", w.Unkey)
	p.Report("TX:STATe", func() string { return map[bool]string{true: "ON", false: "OFF"}[w.IsKeyed()] })
	return speakSCPI(w, fault.Transmitter, p, "\n")
}

// parseTransmission reads the quoted radio, antenna, state and mode, and then MHz, dBm and the duty cycle in percent.
func parseTransmission(args string) (t world.Transmission, err *scpi.Error) {
	names, numbers := []*string{&t.Radio, &t.Antenna, &t.State, &t.Mode}, []*float64{&t.FreqMHz, &t.TuneUpDBm, &t.DutyCycle}
	fields, _ := csv.NewReader(strings.NewReader(args)).Read()
	if len(fields) != len(names)+len(numbers) {
		return t, scpi.ErrMissing
	}
	for i, name := range names {
		if fields[i] != "none" {
			*name = fields[i]
		}
	}
	for i, r := range []scpi.Range{{Min: 1, Max: 10_000}, {Min: -100, Max: 100}, {Max: 100}} {
		if *numbers[i], err = r.Parse(fields[len(names)+i]); err != nil {
			return t, err
		}
	}
	t.DutyCycle /= 100
	return t, nil
}
