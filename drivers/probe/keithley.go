package probe

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
)

// keithley is the commands of the models 2000 and 2700.
type keithley struct {
	config Config
	pace   wire.Pace
	// first is the axis that the next sample begins with, and closed the channel that is known to be closed, or 0.
	first, closed int
}

func newKeithley(c Config, pace wire.Pace) commandSet { return &keithley{config: c, pace: pace} }

// labelsReadings reports whether each reading names its channel. A 2000 gives channel 0 outside a scan, so it is asked for its relay.
func (k *keithley) labelsReadings() bool {
	return k.config.InternalScan || k.config.Model == modelKeithley2700
}

func (k *keithley) setUp(ctx context.Context, l *dialogue.Line) error {
	k.closed = 0
	commands := []string{dialogue.Reset, ":CONF:VOLT:DC", ":INIT:CONT OFF", ":SENS:VOLT:RANG:AUTO 0", ":FORM:ELEM READ"}
	if k.labelsReadings() {
		commands[len(commands)-1] += ",CHAN"
	}
	if k.config.InternalScan {
		commands = append(commands, ":TRAC:CLE", ":SAMP:COUN 3", ":ROUT:SCAN:INT "+channelList(k.config.Channels), ":ROUT:SCAN:LSEL INT")
	}
	if err := l.Set(ctx, commands...); err != nil {
		return err
	}
	if err := l.SwitchOff(ctx, ":SENS:VOLT:AVER:STAT", ":SENS:VOLT:REF:STAT", ":CALC:STAT"); err != nil {
		return err
	}
	if err := l.SetWord(ctx, ":SYST:AZER:STAT", "ON", "1"); err != nil {
		return err
	}
	isFront, err := l.GetNumber(ctx, ":SYST:FRSW?", 0)
	if isFront != 0 {
		return errFrontInputs
	}
	return err
}

var errFrontInputs = wire.Final(errors.New("it reads its front sockets, and not the scanner card; press its switch for the rear inputs"))

func (k *keithley) setCycles(ctx context.Context, l *dialogue.Line, cycles float64) error {
	return l.SetNumber(ctx, ":SENS:VOLT:NPLC", cycles, minCycles/2)
}

func (k *keithley) setRange(ctx context.Context, l *dialogue.Line, rangeV float64) error {
	return l.SetNumber(ctx, ":SENS:VOLT:RANG", rangeV, rangeV/4)
}

// readAxes saves one switch of the relays: it begins with the channel that the last sample left closed. An internal scan
// does its own switching.
func (k *keithley) readAxes(ctx context.Context, l *dialogue.Line, c conversion) (volts [3]float64, err error) {
	if k.config.InternalScan {
		values, err := c.readChannels(ctx, l, ":READ?", k.config.Channels)
		copy(volts[:], values)
		return volts, err
	}
	axes := []int{k.first, (k.first + 1) % 3, (k.first + 2) % 3}
	k.first = axes[2]
	batchSize := len(axes)
	if k.config.SettleMS > 0 {
		batchSize = 1
	}
	for batch := range slices.Chunk(axes, batchSize) {
		var channels []int
		for _, axis := range batch {
			channels = append(channels, k.config.Channels[axis])
		}
		values, err := k.closeAndRead(ctx, l, channels, c)
		if err != nil {
			return volts, err
		}
		for i, v := range values {
			volts[batch[i]] = v
		}
	}
	return volts, nil
}

func (k *keithley) closeAndRead(ctx context.Context, l *dialogue.Line, channels []int, c conversion) ([]float64, error) {
	read := ":READ?;:ROUT:CLOS:STAT?"
	if k.labelsReadings() {
		read = ":READ?"
	}
	var commands []string
	for _, channel := range channels {
		if channel != k.closed {
			commands = append(commands, fmt.Sprintf(":ROUT:CLOS (@%d)", channel))
		}
		commands, k.closed = append(commands, read), channel
	}
	if k.config.SettleMS > 0 && len(commands) > 1 {
		// The wait begins when the relay has closed, not when the command leaves.
		if _, err := l.Get(ctx, commands[0]+";*OPC?", 0); err != nil {
			return nil, err
		}
		if err := k.pace.Sleep(ctx, wire.Milliseconds(k.config.SettleMS)); err != nil {
			return nil, err
		}
		commands = commands[1:]
	}
	return c.readChannels(ctx, l, strings.Join(commands, ";"), channels)
}
