package scpi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
)

const (
	modelKeysight = "keysight"
	modelNRP      = "rs-nrp"

	keysightMakers = `(?i)^(Keysight|Agilent|Hewlett.Packard|HP)[^,]*, *`
	rsMaker        = `(?i)^"?Rohde *& *Schwarz[^,]*, *`

	zeroTakes = 30 * time.Second
	// averageTakes is twice the 50 ms of one average on the slowest meter.
	averageTakes = 100 * time.Millisecond
)

var meterModels = map[string]dialogue.Models{
	modelKeysight: {
		Known:    regexp.MustCompile(keysightMakers + `(E441[6-9]|EPM-44|N191[1-4]|[UL]20\d\d|U848)`),
		Siblings: regexp.MustCompile(keysightMakers + `N826[12]`),
	},
	modelNRP: {Known: regexp.MustCompile(rsMaker + `NRP`), Siblings: regexp.MustCompile(rsMaker + `NRX`)},
}

// MeterConfig is the power meter's part of a bench file.
type MeterConfig struct {
	// Model is keysight (E4418B, N191x, U2000) or rs-nrp.
	Model string `json:"model" required:"true" fold:"true"`
	// Address is tcp://host:port, a serial port's name or a VISA resource.
	Address string `json:"address" required:"true"`
	wire.Settings
	// OffsetDB is the loss ahead of the sensor, which is added to every reading.
	OffsetDB float64 `json:"offset_db,omitempty"`
	// Averages is the number of samples in a reading; 16 by default.
	Averages int `json:"averages,omitempty"`
}

// Validate reports all that is wrong with the configuration.
func (c MeterConfig) Validate() error {
	l := wire.Problems(c.Settings, c.Address)
	checkModel(&l, c.Model, meterModels)
	l.RequireRange("offset_db", c.OffsetDB, -100, 100)
	l.Require(c.Averages >= 0 && c.Averages <= 1024, "averages", "give 1 to 1024")
	return l.Err()
}

// Meter is an open power meter.
type Meter struct {
	link
	config MeterConfig
}

// OpenMeter connects to a power meter, checks its identity and sets it up.
func OpenMeter(ctx context.Context, c MeterConfig, o Options) (*Meter, error) {
	c.Averages = cmp.Or(c.Averages, 16)
	m := &Meter{config: c}
	err := m.open(ctx, instrument{
		role: "power meter", key: "power_meter", model: c.Model, config: c, models: meterModels[c.Model],
		endpoint: c.At(c.Address, defaultBaud), setup: m.setup,
	}, o)
	if err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Meter) setup(ctx context.Context, l *dialogue.Line) error {
	averages := fmt.Sprintf("SENS:AVER:COUN %d", m.config.Averages)
	if m.config.Model == modelNRP {
		return l.Set(ctx, dialogue.Reset, "INIT:CONT OFF", "TRIG:SOUR IMM", "SENS:AVER:COUN:AUTO OFF", averages, "SENS:AVER:STAT ON")
	}
	return l.Set(ctx, dialogue.Reset, "INIT:CONT OFF", "TRIG:SOUR IMM", averages)
}

// calibrate sets and reads back every setting that scales a reading. It runs before each reading, because a restart or
// someone at the front panel can change them without any error.
func (m *Meter) calibrate(ctx context.Context, l *dialogue.Line, freqMHz float64) error {
	unit, offset, off, on := "DBM", "SENS:CORR:GAIN2", "0", "1"
	if m.config.Model == modelNRP {
		unit, offset = "W", "SENS:CORR:OFFS"
	}
	if strings.Contains(m.Identity(), "NRP-Z") {
		off, on = "1", "2"
	}
	if err := m.selectAverage(ctx, l); err != nil {
		return err
	}
	if err := l.SetWord(ctx, "UNIT:POW", unit); err != nil {
		return err
	}
	if err := l.SetNumber(ctx, offset, m.config.OffsetDB, 0.006); err != nil {
		return err
	}
	if err := l.SetWord(ctx, offset+":STAT", "ON", on); err != nil {
		return err
	}
	if err := l.SetWord(ctx, "SENS:CORR:DCYC:STAT", "OFF", off); err != nil {
		return err
	}
	return l.SetNumber(ctx, "SENS:FREQ", math.Round(freqMHz*1e6), 1e3)
}

// selectAverage has the meter give the sensor's plain average. A reset does not switch off a Keysight's table of offsets.
func (m *Meter) selectAverage(ctx context.Context, l *dialogue.Line) error {
	header, average := "SENS:FUNC", "POW:AVG"
	if m.config.Model == modelKeysight {
		header, average = "CALC:FEED", "POW:AVER"
		if err := l.SwitchOff(ctx, "CALC:GAIN:STAT", "CALC:REL:STAT", "SENS:CORR:CSET2:STAT"); err != nil {
			return err
		}
	}
	err := l.Set(ctx, fmt.Sprintf("%s %q", header, average))
	if dialogue.IsUnknown(err) { // it measures nothing else
		return nil
	}
	if err != nil {
		return err
	}
	got, err := l.Get(ctx, header+"?", 0)
	if err == nil && notAverage.MatchString(got) {
		return fmt.Errorf("%s was set to %s but reads %.40q", header, average, got)
	}
	return err
}

// notAverage matches the other things that a meter can measure. Models word the average itself in many ways.
var notAverage = regexp.MustCompile(`(?i)PEAK|PTAV|MIN|BURS|TSL|XTIM`)

// Zero zeroes the sensor. RF must be off.
func (m *Meter) Zero(ctx context.Context) error {
	return m.do(ctx, func(l *dialogue.Line) error {
		if err := l.Send(ctx, "CAL:ZERO:AUTO ONCE"); err != nil {
			return err
		}
		_, err := l.Get(ctx, "*OPC?", zeroTakes)
		if errors.As(err, new(dialogue.InstrumentError)) {
			return fmt.Errorf("zeroing failed, so check that RF is off: %w", err)
		}
		return err
	})
}

// AverageDBm measures the time-averaged power, with the offset and no duty-cycle correction.
func (m *Meter) AverageDBm(ctx context.Context, freqMHz float64) (float64, error) {
	if err := checkFrequency(freqMHz); err != nil {
		return 0, m.session.Wrap(err)
	}
	var dBm float64
	takes := time.Duration(m.config.Averages) * averageTakes
	err := m.do(ctx, func(l *dialogue.Line) (err error) {
		if err := m.calibrate(ctx, l, freqMHz); err != nil {
			return err
		}
		if m.config.Model == modelNRP {
			dBm, err = m.readNRP(ctx, l, takes)
		} else {
			dBm, err = l.GetNumber(ctx, "READ?", takes)
		}
		return err
	})
	return dBm, err
}

func (m *Meter) readNRP(ctx context.Context, l *dialogue.Line, takes time.Duration) (float64, error) {
	const measuring = 1 << 4
	if err := l.Set(ctx, "INIT:IMM"); err != nil {
		return 0, err
	}
	done, err := m.pace.Poll(ctx, averageTakes/2, takes+5*time.Second, func() (bool, error) {
		condition, err := l.GetNumber(ctx, "STAT:OPER:COND?", 0)
		return int(condition)&measuring == 0, err
	})
	if !done {
		return 0, cmp.Or(err, errors.New("the measurement never ends; check the sensor's trigger"))
	}
	watts, err := l.GetNumber(ctx, "FETCH?", takes)
	if err != nil {
		return 0, err
	}
	// Noise can take a reading below zero, which has no logarithm. The floor is below what any sensor resolves.
	const floorW = 1e-15
	return 10*math.Log10(max(watts, floorW)) + 30, nil
}

func checkFrequency(freqMHz float64) error {
	if !(freqMHz >= 0.001 && freqMHz <= 1e6) {
		return fmt.Errorf("%g MHz is not a frequency to work at", freqMHz)
	}
	return nil
}
