package probe

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
)

// scanner is what the voltmeters share that keep their settings for each channel, and scan by themselves in rising order.
type scanner struct {
	config Config
	rising []int
	list   string
}

func newScanner(c Config) scanner {
	rising := slices.Sorted(slices.Values(c.Channels))
	return scanner{c, rising, channelList(rising)}
}

func channelList(c []int) string { return fmt.Sprintf("(@%d,%d,%d)", c[0], c[1], c[2]) }

// set gives the three channels a value, and requires each to read back as want.
func (s scanner) set(ctx context.Context, l *dialogue.Line, header, value, want string) error {
	if err := l.Set(ctx, header+" "+value+","+s.list); err != nil {
		return err
	}
	reply, err := l.Get(ctx, header+"? "+s.list, 0)
	if err != nil {
		return err
	}
	differs := func(got string) bool {
		const tolerance = 0.002
		a, errWant := dialogue.Number(want)
		b, errGot := dialogue.Number(got)
		isNear := errWant == nil && errGot == nil && math.Abs(a-b) <= tolerance*math.Abs(a)
		return !isNear && !strings.EqualFold(strings.TrimSpace(got), want)
	}
	if each := strings.Split(strings.ReplaceAll(reply, ";", ","), ","); len(each) != len(s.rising) || slices.ContainsFunc(each, differs) {
		return fmt.Errorf("%s was set to %s but reads %.60q", header, value, reply)
	}
	return nil
}

func (s scanner) setNumber(ctx context.Context, l *dialogue.Line, header string, value float64) error {
	return s.set(ctx, l, header, dialogue.Decimal(value), dialogue.Decimal(value))
}

// setEach takes a header, a value and how that reads back.
func (s scanner) setEach(ctx context.Context, l *dialogue.Line, settings ...[3]string) error {
	for _, setting := range settings {
		if err := s.set(ctx, l, setting[0], setting[1], setting[2]); err != nil {
			return err
		}
	}
	return nil
}

func (s scanner) settleSeconds() string { return dialogue.Decimal(s.config.SettleMS / 1000) }

func (s scanner) scan(ctx context.Context, l *dialogue.Line, query string, c conversion) (volts [3]float64, err error) {
	c.takes += wire.Milliseconds(s.config.SettleMS)
	values, err := c.readChannels(ctx, l, query, s.rising)
	for i, v := range values {
		volts[slices.Index(s.config.Channels, s.rising[i])] = v
	}
	return volts, err
}

// keysight is the commands of the 34970A and the DAQ970A.
type keysight struct{ scanner }

func newKeysight(c Config, _ wire.Pace) commandSet { return keysight{newScanner(c)} }

func (k keysight) setUp(ctx context.Context, l *dialogue.Line) error {
	if err := l.Set(ctx, dialogue.Reset, "CONF:VOLT:DC 0.1,"+k.list, "ROUT:SCAN "+k.list, "TRIG:SOUR IMM", "TRIG:COUN 1",
		"FORM:READ:CHAN ON", "FORM:READ:TIME OFF", "FORM:READ:UNIT OFF", "FORM:READ:ALAR OFF"); err != nil {
		return err
	}
	autoZero, impedance := "ZERO:AUTO", "INP:IMP:AUTO"
	settings := [][3]string{{"CALC:SCAL:STAT", "OFF", "0"}, {"ROUT:CHAN:DEL", k.settleSeconds(), k.settleSeconds()}}
	if k.config.Model == modelDAQ970A {
		autoZero, impedance = "VOLT:ZERO:AUTO", "VOLT:IMP:AUTO"
		settings = append(settings, [3]string{"VOLT:APER:ENAB", "ON", "1"})
	}
	// The impedance comes last. A reset and every CONF make it 10 MΩ, on which a probe reads a sixth too low.
	return k.setEach(ctx, l, append(settings, [3]string{autoZero, "ON", "1"}, [3]string{impedance, "ON", "1"})...)
}

// setCycles gives a time, since these have only a few numbers of cycles, and a pulsed signal needs whole frames.
func (k keysight) setCycles(ctx context.Context, l *dialogue.Line, cycles float64) error {
	const microseconds, minSeconds = 1e6, 0.0004
	return k.setNumber(ctx, l, "VOLT:APER", max(minSeconds, math.Round(microseconds*cycles/k.config.MainsHz)/microseconds))
}

func (k keysight) setRange(ctx context.Context, l *dialogue.Line, rangeV float64) error {
	return k.setNumber(ctx, l, "VOLT:RANG", rangeV)
}

func (k keysight) readAxes(ctx context.Context, l *dialogue.Line, c conversion) ([3]float64, error) {
	return k.scan(ctx, l, "READ?", c)
}

// dmm6500 is the commands of the Keithley DMM6500, in its own SCPI.
type dmm6500 struct{ scanner }

func newDMM6500(c Config, _ wire.Pace) commandSet { return dmm6500{newScanner(c)} }

func (d dmm6500) setUp(ctx context.Context, l *dialogue.Line) error {
	if err := l.Set(ctx, dialogue.Reset, `:SENS:FUNC "VOLT:DC",`+d.list); err != nil {
		return fmt.Errorf("%w; its command set must be SCPI, and its scanner card in place", err)
	}
	if err := d.setEach(ctx, l, [3]string{":SENS:VOLT:REL:STAT", "OFF", "0"}, [3]string{":SENS:VOLT:AVER", "OFF", "0"},
		[3]string{":CALC:VOLT:MATH:STAT", "OFF", "0"}, [3]string{":ROUT:DEL", d.settleSeconds(), d.settleSeconds()},
		[3]string{":SENS:VOLT:AZER", "ON", "1"}, [3]string{":SENS:VOLT:INP", "AUTO", "AUTO"}); err != nil {
		return err
	}
	if err := l.Set(ctx, ":ROUT:SCAN:CRE "+d.list, ":ROUT:SCAN:COUN:SCAN 1"); err != nil {
		return err
	}
	terminals, err := l.Get(ctx, ":ROUT:TERM?", 0)
	if err == nil && !strings.EqualFold(terminals, "REAR") {
		return errFrontInputs
	}
	return err
}

func (d dmm6500) setCycles(ctx context.Context, l *dialogue.Line, cycles float64) error {
	return d.setNumber(ctx, l, ":SENS:VOLT:NPLC", cycles)
}

func (d dmm6500) setRange(ctx context.Context, l *dialogue.Line, rangeV float64) error {
	return d.setNumber(ctx, l, ":SENS:VOLT:RANG", rangeV)
}

func (d dmm6500) readAxes(ctx context.Context, l *dialogue.Line, c conversion) ([3]float64, error) {
	return d.scan(ctx, l, `:TRAC:CLE "defbuffer1";:INIT;*WAI;:TRAC:DATA? 1,3,"defbuffer1",READ,CHAN`, c)
}
