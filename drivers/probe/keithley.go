package probe

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
)

const (
	keithleyFactoryBaud = 4800
	// The limits of one conversion, in mains cycles.
	minCycles, maxCycles = 0.01, 10
	// overRange is the most that a range can read, relative to its nominal value.
	overRange = 1.2
	// stepDownBelow is the fraction of a lower range under which the driver returns to that range.
	stepDownBelow = 0.9
)

// rangesV stops at 10 V: above it the input falls to 10 MΩ, which would load the diodes.
var rangesV = []float64{0.1, 1, 10}

var keithleyIdentities = map[string]*regexp.Regexp{
	modelKeithley2000: regexp.MustCompile(`(?i)^KEITHLEY[^,]*, *MODEL 2000\b`),
	modelKeithley2700: regexp.MustCompile(`(?i)^KEITHLEY[^,]*, *MODEL 2700\b`),
}

// keithley reads the axes one after another, all on one fixed range.
type keithley struct {
	config Config
	pace   wire.Pace
	// rangeIndex is the range for the next sample, and first the axis that it begins with.
	rangeIndex, first int
	// What the instrument is known to be set to; zero if that is unknown.
	set struct {
		cycles, rangeV float64
		channel        int
	}
}

func (k *keithley) describe(d dialogue.Device) dialogue.Device {
	d.Ending, d.Abort, d.Setup = "\r", "\x03", k.setup
	return dialogue.SCPI(d, k.config.Model, keithleyIdentities[k.config.Model])
}

// setup begins with a reset, which ends any filter, offset or maths left on from the panel.
func (k *keithley) setup(ctx context.Context, l *dialogue.Line) error {
	k.set.cycles, k.set.rangeV, k.set.channel = 0, 0, 0
	if _, err := l.Errors(ctx); err != nil {
		return err
	}
	commands := []string{"*RST", ":CONF:VOLT:DC", ":INIT:CONT OFF", ":SENS:VOLT:RANG:AUTO 0", ":FORM:ELEM READ,CHAN"}
	if c := k.config.Channels; k.config.InternalScan {
		scanList := fmt.Sprintf(":ROUT:SCAN:INT (@%d,%d,%d)", c[0], c[1], c[2])
		commands = append(commands, ":TRAC:CLE", ":SAMP:COUN 3", scanList, ":ROUT:SCAN:LSEL INT")
	}
	return l.Set(ctx, commands...)
}

func (k *keithley) cycles(d time.Duration) float64 {
	return max(minCycles, math.Round(d.Seconds()*k.config.MainsHz*100)/100)
}

func (k *keithley) duration(cycles float64) time.Duration {
	return time.Duration(math.Round(cycles / k.config.MainsHz * float64(time.Second)))
}

func (k *keithley) split(integration time.Duration) (int, time.Duration) {
	samples := samplesFor(integration, k.duration(maxCycles))
	return samples, k.duration(k.cycles(integration / time.Duration(samples)))
}

func (k *keithley) sample(ctx context.Context, l *dialogue.Line, each time.Duration) ([3]float64, error) {
	volts, err := k.sampleUpward(ctx, l, each)
	if err != nil {
		return volts, err
	}
	used, largest := k.rangeIndex, max(math.Abs(volts[0]), math.Abs(volts[1]), math.Abs(volts[2]))
	for k.rangeIndex > 0 && largest < stepDownBelow*rangesV[k.rangeIndex-1] {
		k.rangeIndex--
	}
	// A reading so low in its range is mostly noise and offset, which would spoil a zero. Read it again on the lower range.
	if k.rangeIndex < used && largest < rangesV[used]/100 {
		return k.sampleUpward(ctx, l, each)
	}
	return volts, nil
}

// sampleUpward steps up through the ranges until the voltages fit.
func (k *keithley) sampleUpward(ctx context.Context, l *dialogue.Line, each time.Duration) ([3]float64, error) {
	for {
		if err := k.configure(ctx, l, k.cycles(each), rangesV[k.rangeIndex]); err != nil {
			return [3]float64{}, err
		}
		volts, err := k.readAxes(ctx, l, each)
		if !errors.Is(err, dialogue.ErrSentinel) || k.rangeIndex == len(rangesV)-1 {
			return volts, err
		}
		k.rangeIndex++
	}
}

// configure sends only what has changed.
func (k *keithley) configure(ctx context.Context, l *dialogue.Line, cycles, rangeV float64) error {
	if cycles != k.set.cycles {
		if err := l.SetNumber(ctx, ":SENS:VOLT:NPLC", cycles, minCycles/2); err != nil {
			return err
		}
		k.set.cycles = cycles
	}
	if rangeV != k.set.rangeV {
		if err := l.SetNumber(ctx, ":SENS:VOLT:RANG", rangeV, rangeV/4); err != nil {
			return err
		}
		k.set.rangeV = rangeV
	}
	return nil
}

// readAxes saves one switch of the relays: it begins with the channel that the last sample left closed. An internal scan
// does its own switching.
func (k *keithley) readAxes(ctx context.Context, l *dialogue.Line, each time.Duration) (volts [3]float64, err error) {
	if k.config.InternalScan {
		values, err := k.ask(ctx, l, ":READ?", k.config.Channels, each)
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
		values, err := k.readChannels(ctx, l, channels, each)
		if err != nil {
			return volts, err
		}
		for i, v := range values {
			volts[batch[i]] = v
		}
	}
	return volts, nil
}

func (k *keithley) readChannels(ctx context.Context, l *dialogue.Line, channels []int, each time.Duration) ([]float64, error) {
	var commands []string
	for _, channel := range channels {
		if channel != k.set.channel {
			commands = append(commands, fmt.Sprintf(":ROUT:CLOS (@%d)", channel))
		}
		commands, k.set.channel = append(commands, ":READ?"), channel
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
	return k.ask(ctx, l, strings.Join(commands, ";"), channels, each)
}

// ask sends a query that reads channels.
func (k *keithley) ask(ctx context.Context, l *dialogue.Line, query string, channels []int, each time.Duration) ([]float64, error) {
	const autoZero = 3 // with it, a reading takes up to three conversions
	reply, err := l.Ask(ctx, dialogue.Query{
		Text: query, Takes: autoZero * time.Duration(len(channels)) * each,
		// The channel comes last, so a reply that parses is whole.
		Unambiguous: true, IsComplete: func(reply string) bool {
			_, err := parseKeithley(reply, channels, k.set.rangeV)
			return err == nil || errors.Is(err, dialogue.ErrSentinel)
		},
	})
	if err != nil {
		return nil, err
	}
	return parseKeithley(reply, channels, k.set.rangeV)
}

// parseKeithley reads "value,channel" for each channel. It fails with dialogue.ErrSentinel only
// if the reply is otherwise in order.
func parseKeithley(reply string, channels []int, rangeV float64) ([]float64, error) {
	fields := strings.Split(strings.ReplaceAll(reply, ";", ","), ",")
	if len(fields) != 2*len(channels) {
		return nil, fmt.Errorf("the reply %.80q is not %d readings; check the scanner card and the channels", reply, len(channels))
	}
	volts := make([]float64, len(channels))
	var overflow error
	for i := range volts {
		value, label := fields[2*i], fields[2*i+1]
		if channel, err := strconv.Atoi(strings.TrimSuffix(strings.TrimSpace(label), "INTCHAN")); err != nil || channel != channels[i] {
			return nil, fmt.Errorf("the reading is of channel %.20q, not %d; check the scanner card and the channels", label, channels[i])
		}
		var err error
		volts[i], err = dialogue.Number(strings.TrimSuffix(value, "VDC"))
		switch {
		case errors.Is(err, dialogue.ErrSentinel):
			overflow = err
		case err != nil:
			return nil, err
		case math.Abs(volts[i]) > 1.01*overRange*rangeV:
			return nil, fmt.Errorf("the reading %.40q cannot come from the %g V range", value, rangeV)
		}
	}
	return volts, overflow
}
