package probe

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
)

const (
	// The limits of one conversion, in mains cycles.
	minCycles, maxCycles = 0.01, 10
	// overRange is the most that a range can read, relative to its nominal value.
	overRange = 1.2
	// stepDownBelow is the fraction of a lower range under which the driver returns to that range.
	stepDownBelow = 0.9
)

// rangesV stops at 10 V: above it the input falls to 10 MΩ, which would load the diodes.
var rangesV = []float64{0.1, 1, 10}

// voltmeterModel is a row of the table of scanning voltmeters.
type voltmeterModel struct {
	dialogue.Models
	// channels are the ranges that its cards have, and baud its factory setting.
	channels [][2]int
	baud     int
	// abort clears it on a serial line, and ending ends each request.
	abort, ending string
	commands      func(Config, wire.Pace) commandSet
}

const keithleyMaker, keysightMaker = `(?i)^KEITHLEY[^,]*, *MODEL `, `(?i)^(Keysight|Agilent|Hewlett.Packard)[^,]*, *`

func identities(maker, known, siblings string) dialogue.Models {
	return dialogue.Models{Known: regexp.MustCompile(maker + `(` + known + `)\b`),
		Siblings: regexp.MustCompile(maker + `(` + siblings + `)\b`)}
}

var (
	keysightSlots = [][2]int{{101, 140}, {201, 240}, {301, 340}}

	voltmeters = map[string]voltmeterModel{
		modelKeithley2000: {identities(keithleyMaker, "2000", "2000-20|2010"), [][2]int{{1, 10}}, 4800, "\x03", "\r", newKeithley},
		modelKeithley2700: {identities(keithleyMaker, "2700", "2701|2750"), keysightSlots[:2], 4800, "\x03", "\r", newKeithley},
		modelDMM6500:      {identities(keithleyMaker, "DMM6500", "DAQ6510"), [][2]int{{1, 10}, {101, 140}}, 9600, "", "\n", newDMM6500},
		model34970A:       {identities(keysightMaker, "34970A", "34972A"), keysightSlots, 57600, "\x03", "\n", newKeysight},
		modelDAQ970A:      {identities(keysightMaker, "DAQ970A", "DAQ973A"), keysightSlots, 9600, "", "\n", newKeysight},
	}
)

// commandSet is how one family of voltmeters is told things. Each method reads back what it sets.
type commandSet interface {
	// setUp undoes whatever the last user has left on.
	setUp(ctx context.Context, l *dialogue.Line) error
	setCycles(ctx context.Context, l *dialogue.Line, cycles float64) error
	setRange(ctx context.Context, l *dialogue.Line, rangeV float64) error
	readAxes(ctx context.Context, l *dialogue.Line, c conversion) ([3]float64, error)
}

// conversion is how each axis is read.
type conversion struct {
	takes  time.Duration
	rangeV float64
}

// voltmeter reads the axes one after another, all on one fixed range.
type voltmeter struct {
	config   Config
	commands commandSet
	// rangeIndex is the range for the next sample.
	rangeIndex int
	// What the instrument is known to be set to; zero if that is unknown.
	set struct{ cycles, rangeV float64 }
	// lacksAutoZero is set from a quick sample until the next plain one.
	lacksAutoZero bool
}

func (k *voltmeter) describe(d dialogue.Device) dialogue.Device {
	model := voltmeters[k.config.Model]
	d.Ending, d.Abort = model.ending, model.abort
	d.Setup = func(ctx context.Context, l *dialogue.Line) error {
		k.set.cycles, k.set.rangeV, k.lacksAutoZero = 0, 0, false
		if _, err := l.Errors(ctx); err != nil {
			return err
		}
		return k.commands.setUp(ctx, l)
	}
	return dialogue.SCPI(d, k.config.Model, model.Models)
}

func (k *voltmeter) cycles(d time.Duration) float64 {
	return max(minCycles, math.Round(d.Seconds()*k.config.MainsHz*100)/100)
}

func (k *voltmeter) duration(cycles float64) time.Duration {
	return time.Duration(math.Round(cycles / k.config.MainsHz * float64(time.Second)))
}

func (k *voltmeter) split(integration time.Duration) (int, time.Duration) {
	samples := samplesFor(integration, k.duration(maxCycles))
	return samples, k.duration(k.cycles(integration / time.Duration(samples)))
}

func (k *voltmeter) sample(ctx context.Context, l *dialogue.Line, each time.Duration) ([3]float64, error) {
	if err := k.setAutoZero(ctx, l, true); err != nil {
		return [3]float64{}, err
	}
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

func (k *voltmeter) quickSample(ctx context.Context, l *dialogue.Line, each time.Duration) (_ [3]float64, middles [3]time.Duration,
	_ error) {
	// These are typical. An error in them moves the outer axes against each other, and so hardly their sum.
	const switching, autoZero = 5 * time.Millisecond, 13 * time.Millisecond
	if err := k.setAutoZero(ctx, l, false); err != nil {
		return [3]float64{}, middles, err
	}
	slot, first := each+switching+wire.Milliseconds(k.config.SettleMS), 0
	if !k.lacksAutoZero {
		slot += autoZero
	}
	if own, isKeithley := k.commands.(*keithley); isKeithley {
		first = own.first
	}
	for i := range middles {
		middles[(first+i)%3] = time.Duration(i)*slot + switching + each/2
	}
	volts, err := k.sampleUpward(ctx, l, each)
	return volts, middles, err
}

// setAutoZero leaves it on in the models that cannot switch it between two samples.
func (k *voltmeter) setAutoZero(ctx context.Context, l *dialogue.Line, on bool) (err error) {
	const header = ":SYST:AZER:STAT"
	if _, isKeithley := k.commands.(*keithley); !isKeithley || k.lacksAutoZero != on {
		return nil
	}
	if on {
		err = l.SetWord(ctx, header, "ON", "1")
	} else {
		err = l.SetWord(ctx, header, "OFF", "0")
	}
	// After a failure it must be switched on again before a plain sample.
	k.lacksAutoZero = !on || err != nil
	return err
}

// sampleUpward steps up through the ranges until the voltages fit.
func (k *voltmeter) sampleUpward(ctx context.Context, l *dialogue.Line, each time.Duration) ([3]float64, error) {
	for {
		if err := k.configure(ctx, l, k.cycles(each), rangesV[k.rangeIndex]); err != nil {
			return [3]float64{}, err
		}
		volts, err := k.commands.readAxes(ctx, l, conversion{each, k.set.rangeV})
		if !errors.Is(err, dialogue.ErrSentinel) || k.rangeIndex == len(rangesV)-1 {
			return volts, err
		}
		k.rangeIndex++
	}
}

// configure sends only what has changed.
func (k *voltmeter) configure(ctx context.Context, l *dialogue.Line, cycles, rangeV float64) error {
	if cycles != k.set.cycles {
		if err := k.commands.setCycles(ctx, l, cycles); err != nil {
			return err
		}
		k.set.cycles = cycles
	}
	if rangeV != k.set.rangeV {
		if err := k.commands.setRange(ctx, l, rangeV); err != nil {
			return err
		}
		k.set.rangeV = rangeV
	}
	return nil
}

// readChannels sends a query that reads channels.
func (c conversion) readChannels(ctx context.Context, l *dialogue.Line, query string, channels []int) ([]float64, error) {
	const autoZero = 3 // with it, a reading takes up to three conversions
	reply, err := l.Ask(ctx, dialogue.Query{
		Text: query, Takes: autoZero * time.Duration(len(channels)) * c.takes,
		// The channel comes last, so a reply that parses is whole.
		Unambiguous: true, IsComplete: func(reply string) bool {
			_, err := parseReadings(reply, channels, c.rangeV)
			isOpen := strings.Count(reply, "(") > strings.Count(reply, ")")
			return !isOpen && (err == nil || errors.Is(err, dialogue.ErrSentinel))
		},
	})
	if err != nil {
		return nil, err
	}
	return parseReadings(reply, channels, c.rangeV)
}

// parseReadings reads a value and then its channel, for each channel. It fails with dialogue.ErrSentinel only
// if the reply is otherwise in order.
func parseReadings(reply string, channels []int, rangeV float64) ([]float64, error) {
	fields := strings.Split(strings.ReplaceAll(reply, ";", ","), ",")
	if len(fields) != 2*len(channels) {
		return nil, fmt.Errorf("the reply %.80q is not %d readings; check the scanner card and the channels", reply, len(channels))
	}
	volts := make([]float64, len(channels))
	var overflow error
	for i := range volts {
		value, label := fields[2*i], fields[2*i+1]
		if channel, err := strconv.Atoi(strings.Trim(strings.TrimSuffix(strings.TrimSpace(label), "INTCHAN"), "(@)")); err != nil ||
			channel != channels[i] {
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
