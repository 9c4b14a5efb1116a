package instrument

import (
	"math"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/scpi"
	"sard/hil-sim/internal/world"
)

const (
	secondsPerAverage = 0.05
	autoAverages      = 4
	floorWatts        = 1e-10
	tableDB           = 0.7
	// unzeroedWatts is what a sensor adds to every reading until it is zeroed.
	unzeroedWatts = 2e-9
	meterSense    = "[SENSe#]:"
)

var (
	errZeroFailed = &scpi.Error{Code: -231, Text: "Data questionable;ZERO ERROR"}
	offsetRange   = scpi.Range{Min: -200, Max: 200, Units: scpi.Decibels}
	dutyRange     = scpi.Range{Min: 0.001, Max: 100, Units: scpi.Percent}
)

// meter is what the Keysight and Rohde & Schwarz power meters have in common.
type meter struct {
	world       *world.World
	defaults    meterSettings
	zeroSeconds float64
	zeroed      bool
	busyUntil   float64
	// tableOn is set while a table of offsets is in use, which outlasts a reset.
	tableOn bool
	meterSettings
}

type meterSettings struct {
	trigger
	freqHz, offsetDB, dutyPercent, averages  float64
	offsetOn, dutyOn, averaging, autoAverage bool
	unit, format, function                   string
	// The display has an offset of its own, and can show a reading relative to an earlier one.
	displayDB           float64
	displayOn, relative bool
	// resultWatts is 0 until there is a measurement to fetch.
	resultWatts float64
}

func newMeter(w *world.World, identity, unit, function string, zeroSeconds float64) (*meter, *scpi.Parser) {
	m := &meter{world: w, zeroSeconds: zeroSeconds, defaults: meterSettings{
		trigger: trigger{source: "IMM"}, freqHz: 50e6, dutyPercent: 1, averages: autoAverages,
		averaging: true, autoAverage: true, unit: unit, format: "ASC", function: function,
	}}
	m.meterSettings = m.defaults
	p := scpi.New(identity, func() { m.meterSettings = m.defaults })
	p.Finish = m.finish
	m.register(p)
	p.Number(meterSense+"FREQuency:[CW|FIXed]", &m.freqHz, scpi.Range{Min: 1e3, Max: 18e9, Units: scpi.Hertz}, func() { m.resultWatts = 0 })
	p.Switch(meterSense+"CORRection:DCYCle:STATe", &m.dutyOn)
	p.Switch(meterSense+"AVERage:[STATe]", &m.averaging)
	p.Switch(meterSense+"AVERage:COUNt:AUTO", &m.autoAverage)
	p.Choice("FORMat:[READings]:[DATA]", &m.format, "ASCii")
	p.Set("CALibration#:ZERO:AUTO", m.zero)
	p.Try("INITiate#:[IMMediate]", m.initiate)
	p.Do("ABORt#", func() { m.busyUntil = 0 })
	p.Query("FETCh#:[SCALar]:[POWer]:[AC|AVG]", m.fetch)
	p.Report("STATus:OPERation:CONDition", m.condition)
	return m, p
}

// NewKeysightMeter returns an N1911A, free-running as after power-on.
func NewKeysightMeter(w *world.World) *Text {
	const gain, loss = meterSense + "CORRection:GAIN2:", meterSense + "CORRection:LOSS2:"
	m, p := newMeter(w, "Agilent Technologies,N1911A,SIM,1", "DBM", "POW:AVER", 10)
	m.continuous = true
	p.Choice("UNIT#:POWer", &m.unit, "DBM|W")
	p.Number(gain+"[INPut]:[MAGNitude]", &m.offsetDB, offsetRange, func() { m.offsetOn = true })
	p.Switch(gain+"STATe", &m.offsetOn)
	p.Switch(loss+"STATe", &m.offsetOn)
	p.Report(loss+"[INPut]:[MAGNitude]", func() string { return scpi.Format(-m.offsetDB) })
	p.Set(loss+"[INPut]:[MAGNitude]", func(args string) *scpi.Error {
		lossDB, err := offsetRange.Parse(args)
		if err == nil {
			m.offsetDB, m.offsetOn = -lossDB, true
		}
		return err
	})
	p.Number(meterSense+"CORRection:DCYCle:[INPut]:[MAGNitude]", &m.dutyPercent, dutyRange, func() { m.dutyOn = true })
	p.Number(meterSense+"AVERage:COUNt", &m.averages, scpi.Range{Min: 1, Max: 1024, Whole: true}, func() { m.autoAverage = false })
	p.Number("CALCulate#:GAIN:[MAGNitude]", &m.displayDB, offsetRange, func() { m.displayOn = true })
	p.Switch("CALCulate#:GAIN:STATe", &m.displayOn)
	p.Switch("CALCulate#:RELative:STATe", &m.relative)
	p.Switch(meterSense+"CORRection:CSET2:STATe", &m.tableOn)
	p.Quoted("CALCulate#:FEED#", &m.function, "POWer:AVERage|POWer:PEAK")
	configure := func() { m.trigger, m.averaging, m.autoAverage = m.defaults.trigger, true, true }
	p.Do("CONFigure#:[SCALar]:[POWer]:[AC]", configure)
	p.Query("READ#:[SCALar]:[POWer]:[AC]", m.read)
	p.Query("MEASure#:[SCALar]:[POWer]:[AC]", func() (string, *scpi.Error) { configure(); return m.read() })
	return speakSCPI(w, fault.Meter, p, "\n", "CALC:GAIN 1", "SENS:CORR:CSET2:STAT ON", `CALC:FEED "POW:PEAK"`, "TRIG:SOUR BUS")
}

// NewNRPMeter returns a Rohde & Schwarz NRP18SN.
func NewNRPMeter(w *world.World) *Text {
	m, p := newMeter(w, "ROHDE&SCHWARZ,NRP18SN,SIM,1", "W", "POW:AVG", 4)
	p.Choice("UNIT:POWer", &m.unit, "DBM|W|DBUV")
	p.Quoted(meterSense+"FUNCtion", &m.function, "POWer:AVG|POWer:BURSt:AVG")
	p.Number(meterSense+"CORRection:OFFSet", &m.offsetDB, offsetRange)
	p.Switch(meterSense+"CORRection:OFFSet:STATe", &m.offsetOn)
	p.Number(meterSense+"CORRection:DCYCle", &m.dutyPercent, dutyRange)
	p.Number(meterSense+"AVERage:COUNt", &m.averages, scpi.Range{Min: 1, Max: 65536, Whole: true})
	return speakSCPI(w, fault.Meter, p, "\n", `FUNC "POW:BURS:AVG"`, "CORR:DCYC 50;DCYC:STAT ON", "TRIG:SOUR BUS")
}

func (m *meter) finish() { m.world.Clock.WaitUntil(m.busyUntil) }

func (m *meter) work(seconds float64) {
	m.busyUntil = max(m.busyUntil, m.world.Clock.Now()) + seconds
	m.world.Clock.Background(m.busyUntil)
}

func (m *meter) condition() string {
	const measuring = "16"
	m.world.Clock.Poll(m.busyUntil)
	if m.world.Clock.Now() < m.busyUntil {
		return measuring
	}
	return "0"
}

func (m *meter) zero(args string) *scpi.Error {
	if _, err := scpi.ParseChoice(args, "ONCE"); err != nil {
		return err
	}
	m.work(m.zeroSeconds)
	if m.world.MeterWatts(m.freqHz/1e6) > floorWatts {
		return errZeroFailed
	}
	m.zeroed = true
	return nil
}

func (m *meter) initiate() *scpi.Error {
	err := m.refusal()
	if err == nil {
		m.measure()
	}
	return err
}

func (m *meter) measure() {
	switch {
	case !m.averaging:
		m.work(secondsPerAverage)
	case m.autoAverage:
		m.work(secondsPerAverage * autoAverages)
	default:
		m.work(secondsPerAverage * m.averages)
	}
	m.resultWatts = floorWatts + m.world.MeterWatts(m.freqHz/1e6)
	if m.function != m.defaults.function {
		m.resultWatts /= m.world.DutyCycle()
	}
	if !m.zeroed {
		m.resultWatts += unzeroedWatts
	}
}

func (m *meter) read() (string, *scpi.Error) {
	if err := m.initiate(); err != nil {
		return "", err
	}
	return m.fetch()
}

func (m *meter) fetch() (string, *scpi.Error) {
	const dbuvOverDBm = 106.9897 // in 50 ohms
	if m.continuous {
		m.measure()
	}
	if m.resultWatts == 0 {
		return "", scpi.ErrStale
	}
	m.finish()
	value := m.resultWatts
	if m.offsetOn {
		value *= world.FromDB(m.offsetDB)
	}
	if m.dutyOn {
		value /= m.dutyPercent / 100
	}
	if m.displayOn {
		value *= world.FromDB(m.displayDB)
	}
	if m.tableOn {
		value *= world.FromDB(tableDB)
	}
	if m.relative {
		value = 1e-3 // it reads 0 dB
	}
	switch dbm := 10*math.Log10(value) + 30; m.unit {
	case "DBM":
		value = dbm
	case "DBUV":
		value = dbm + dbuvOverDBm
	}
	return reading(m.world, fault.Meter, value), nil
}
