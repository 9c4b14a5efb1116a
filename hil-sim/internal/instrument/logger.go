package instrument

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/scpi"
	"sard/hil-sim/internal/world"
)

// logger is a voltmeter that keeps its settings for each channel, with the diodes on the first three.
type logger struct {
	world       *world.World
	parser      *scpi.Parser
	first, last int
	channels    map[int]*loggerChannel
	list        []int
	withChannel bool
	// buffer has each value of the last scan, and then its channel.
	buffer []string
}

type loggerChannel struct {
	rangeVolts, seconds, delaySeconds, gain float64
	highImpedance, scaled                   bool
}

func newLogger(w *world.World, identity string, first, last int) *logger {
	l := &logger{world: w, first: first, last: last}
	l.reset()
	l.parser = scpi.New(identity, l.reset)
	l.number("[SENSe#]:VOLTage:[DC]:RANGe", scpi.Range{Min: 0.1, Max: 300}, 1, func(c *loggerChannel) *float64 { return &c.rangeVolts })
	l.number("[SENSe#]:VOLTage:[DC]:APERture", scpi.Range{Min: 4e-4, Max: 1}, 1, func(c *loggerChannel) *float64 { return &c.seconds })
	l.number("ROUTe:[CHANnel]:DELay", scpi.Range{Max: 60}, 1, func(c *loggerChannel) *float64 { return &c.delaySeconds })
	return l
}

func (l *logger) reset() {
	l.channels, l.list, l.withChannel = map[int]*loggerChannel{}, nil, false
	for channel := l.first; channel <= l.last; channel++ {
		l.channels[channel] = &loggerChannel{rangeVolts: 10, seconds: 1.0 / mainsHz, gain: 1}
	}
}

// NewKeysightLogger returns a 34970A or a DAQ970A, with a card in its first slot.
func NewKeysightLogger(w *world.World, model string) *Text {
	l := newLogger(w, "Keysight Technologies,"+model+",SIM,1", 101, 120)
	p, autoZero, impedance := l.parser, "[SENSe]:ZERO:AUTO", "INPut:IMPedance:AUTO"
	if model == "DAQ970A" {
		autoZero, impedance = "[SENSe]:VOLTage:[DC]:ZERO:AUTO", "[SENSe]:VOLTage:[DC]:IMPedance:AUTO"
		l.inertSwitch("[SENSe]:VOLTage:[DC]:APERture:ENABled")
	}
	l.inertSwitch(autoZero)
	l.toggle(impedance, func(c *loggerChannel) *bool { return &c.highImpedance })
	l.toggle("CALCulate:SCALe:STATe", func(c *loggerChannel) *bool { return &c.scaled })
	l.number("CALCulate:SCALe:GAIN", scpi.Range{Min: -1e15, Max: 1e15}, 1, func(c *loggerChannel) *float64 { return &c.gain })
	l.set("CONFigure:VOLTage:[DC]", func(c *loggerChannel, value string) (err *scpi.Error) {
		*c = loggerChannel{seconds: 1.0 / mainsHz, gain: 1}
		c.rangeVolts, err = scpi.Range{Min: 0.1, Max: 300}.Parse(value)
		return err
	})
	p.Set("ROUTe:SCAN", l.setList)
	p.Choice("TRIGger:SOURce", new("IMM"), "IMMediate")
	p.Number("TRIGger:COUNt", new(1.0), scpi.Range{Min: 1, Max: 1, Whole: true})
	p.Switch("FORMat:READing:CHANnel", &l.withChannel)
	p.Choice("FORMat:READing:TIME|UNIT|ALARm", new("OFF"), "OFF")
	p.Query("READ", func() (string, *scpi.Error) {
		err := l.scan()
		return strings.Join(l.buffer, ","), err
	})
	return speakSCPI(w, fault.Readout, p, "\r\n", "CALC:SCAL:GAIN 0.5,(@101:103)", "CALC:SCAL:STAT ON,(@101:103)")
}

// NewDMM6500 returns that Keithley, with a scanner card.
func NewDMM6500(w *world.World) *Text {
	const volts = "[SENSe#]:VOLTage:[DC]:"
	l := newLogger(w, "KEITHLEY INSTRUMENTS,MODEL DMM6500,SIM,1", 1, 10)
	p := l.parser
	l.set("[SENSe#]:FUNCtion", func(_ *loggerChannel, value string) *scpi.Error {
		_, err := scpi.ParseChoice(strings.Trim(value, `"'`), "VOLTage:[DC]")
		return err
	})
	l.number(volts+"NPLCycles", scpi.Range{Min: 0.0005, Max: 12}, mainsHz, func(c *loggerChannel) *float64 { return &c.seconds })
	for _, pattern := range []string{volts + "RELative:STATe", volts + "AVERage:[STATe]", volts + "AZERo:[STATe]"} {
		l.inertSwitch(pattern)
	}
	l.toggle("CALCulate#:VOLTage:[DC]:MATH:STATe", func(c *loggerChannel) *bool { return &c.scaled })
	l.number("CALCulate#:VOLTage:[DC]:MATH:MMFactor", scpi.Range{Min: -1e12, Max: 1e12}, 1, func(c *loggerChannel) *float64 { return &c.gain })
	l.set(volts+"INPutimpedance", func(c *loggerChannel, value string) *scpi.Error {
		word, err := scpi.ParseChoice(value, "AUTO|MOHM10")
		c.highImpedance = word == "AUTO"
		return err
	})
	l.report(volts+"INPutimpedance", func(c *loggerChannel) string { return map[bool]string{true: "AUTO", false: "MOHM10"}[c.highImpedance] })
	p.Set("ROUTe:SCAN:[CREate]", l.setList)
	p.Number("ROUTe:SCAN:COUNt:SCAN", new(1.0), scpi.Range{Min: 1, Max: 1, Whole: true})
	p.Report("ROUTe:TERMinals", func() string { return "REAR" })
	p.Set("TRACe:CLEar", func(string) *scpi.Error { l.buffer = nil; return nil })
	p.Try("INITiate:[IMMediate]", func() *scpi.Error { l.withChannel = true; return l.scan() })
	p.QueryOf("TRACe:DATA", func(args string) (string, *scpi.Error) {
		if !strings.EqualFold(strings.ReplaceAll(args, " ", ""), "1,"+strconv.Itoa(len(l.buffer)/2)+`,"defbuffer1",READ,CHAN`) {
			return "", scpi.ErrRange
		}
		return strings.Join(l.buffer, ","), nil
	})
	return speakSCPI(w, fault.Readout, p, "\n", ":CALC:VOLT:MATH:MMF 0.5,(@1:3)", ":CALC:VOLT:MATH:STAT ON,(@1:3)")
}

// set adds a command whose value is followed by a list of channels.
func (l *logger) set(pattern string, set func(c *loggerChannel, value string) *scpi.Error) {
	l.parser.Set(pattern, func(args string) *scpi.Error {
		value, list, _ := strings.Cut(args, ",")
		channels, err := parseList(strings.TrimSpace(list), l.first, l.last)
		for i := 0; i < len(channels) && err == nil; i++ {
			err = set(l.channels[channels[i]], strings.TrimSpace(value))
		}
		return err
	})
}

func (l *logger) report(pattern string, format func(*loggerChannel) string) {
	l.parser.QueryOf(pattern, func(args string) (string, *scpi.Error) {
		channels, err := parseList(args, l.first, l.last)
		var values []string
		for _, channel := range channels {
			values = append(values, format(l.channels[channel]))
		}
		return strings.Join(values, ","), err
	})
}

// number adds a setting that is written as scale times its field.
func (l *logger) number(pattern string, r scpi.Range, scale float64, field func(*loggerChannel) *float64) {
	l.report(pattern, func(c *loggerChannel) string { return scpi.Format(*field(c) * scale) })
	l.set(pattern, func(c *loggerChannel, text string) *scpi.Error {
		value, err := r.Parse(text)
		if err == nil {
			*field(c) = value / scale
		}
		return err
	})
}

func (l *logger) toggle(pattern string, field func(*loggerChannel) *bool) {
	l.report(pattern, func(c *loggerChannel) string { return scpi.FormatSwitch(*field(c)) })
	l.set(pattern, func(c *loggerChannel, text string) (err *scpi.Error) {
		*field(c), err = scpi.ParseSwitch(text)
		return err
	})
}

// inertSwitch adds one that is kept, and has no effect on a reading.
func (l *logger) inertSwitch(pattern string) {
	on := new(false)
	l.toggle(pattern, func(*loggerChannel) *bool { return on })
}

func (l *logger) setList(args string) (err *scpi.Error) {
	l.list, err = parseList(args, l.first, l.last)
	slices.Sort(l.list)
	return err
}

func (l *logger) scan() *scpi.Error {
	l.buffer = nil
	if len(l.list) == 0 {
		return scpi.ErrConflict
	}
	for _, channel := range l.list {
		l.buffer = append(l.buffer, l.measure(channel))
		if l.withChannel {
			l.buffer = append(l.buffer, strconv.Itoa(channel))
		}
	}
	return nil
}

func (l *logger) measure(channel int) string {
	const probeOhms, inputOhms = 2e6, 10e6
	c, volts := l.channels[channel], 0.0
	l.world.Clock.Spend(switchSeconds + c.delaySeconds + autoZeroSeconds)
	if axis := channel - l.first; axis < 3 {
		volts = l.world.DiodeVolts(axis, c.seconds)
	}
	if !c.highImpedance {
		volts *= inputOhms / (inputOhms + probeOhms)
	}
	if math.Abs(volts) > c.rangeVolts*overRange {
		return overflow
	}
	if c.scaled {
		volts *= c.gain
	}
	return reading(l.world, fault.Readout, volts)
}
