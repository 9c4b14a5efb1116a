package instrument

import (
	"fmt"
	"math"
	"strings"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/scpi"
	"sard/hil-sim/internal/world"
)

const (
	mainsHz         = 50
	overRange       = 1.2
	maxReadings     = 1024
	autoZeroSeconds = 0.013
	keithleyVolts   = "[SENSe#]:VOLTage:[DC]:"
)

// keithley is a model 2000 or 2700 with the diodes on the first three channels of its scanner card.
type keithley struct {
	world   *world.World
	scanner scanner
	// is2000 is set for the model that names a reading's channel only in a scan.
	is2000 bool
	keithleySettings
}

type keithleySettings struct {
	trigger
	rangeVolts, nplc, digits        float64
	samples, triggers, delaySeconds float64
	filterCount                     float64
	autoRange, autoZero, autoDelay  bool
	filter, display, beeper         bool
	withChannel, withUnits          bool
	format, function, last          string
	// While they are on, referenceVolts is subtracted from a reading, and the rest multiplied by factor.
	referenceVolts, factor float64
	relative, scaled       bool
}

// NewKeithley returns model 2000 or 2700, free-running as after power-on.
func NewKeithley(w *world.World, model int) *Text {
	k := &keithley{world: w, scanner: newScanner(w, model), is2000: model == 2000}
	k.reset()
	k.continuous = true
	p := scpi.New(fmt.Sprintf("KEITHLEY INSTRUMENTS INC.,MODEL %d,SIM,1", model), k.reset)
	k.register(p)
	k.scanner.register(p)
	k.registerSettings(p)
	p.Query("READ", k.read)
	p.Try("INITiate:[IMMediate]", func() *scpi.Error { _, err := k.read(); return err })
	p.Query("FETCh", func() (string, *scpi.Error) {
		if k.last == "" {
			return "", scpi.ErrStale
		}
		return k.last, nil
	})
	p.Do("ABORt", func() {})
	p.Do("TRACe:CLEar", func() { k.last = "" })
	return speakSCPI(w, fault.Readout, p, "\r\n", ":VOLT:REF 1E-4;REF:STAT ON", ":CALC:KMAT:MMF 0.5;:CALC:STAT ON", ":SYST:AZER OFF")
}

func (k *keithley) reset() {
	k.keithleySettings = keithleySettings{autoZero: true, display: true, beeper: true, format: "ASC", withUnits: !k.is2000}
	k.function, k.factor = "VOLT:DC", 1
	k.configure()
	k.scanner.closed = 0
}

func (k *keithley) configure() {
	k.trigger = trigger{source: "IMM"}
	k.rangeVolts, k.autoRange, k.nplc, k.digits = 1000, true, 1, 7
	k.samples, k.triggers, k.delaySeconds, k.filter, k.filterCount = 1, 1, 0, false, 10
	k.scanner.selection = "NONE"
}

func (k *keithley) registerSettings(p *scpi.Parser) {
	count := scpi.Range{Min: 1, Max: maxReadings, Whole: true}
	p.Do("CONFigure:VOLTage:[DC]", k.configure)
	p.Quoted("[SENSe#]:FUNCtion", &k.function, "VOLTage:[DC]")
	p.Number(keithleyVolts+"REFerence", &k.referenceVolts, scpi.Range{Min: -1010, Max: 1010})
	p.Switch(keithleyVolts+"REFerence:STATe", &k.relative)
	p.Number("CALCulate#:KMATh:MMFactor", &k.factor, scpi.Range{Min: -1e8, Max: 1e8})
	p.Switch("CALCulate#:STATe", &k.scaled)
	p.Report("SYSTem:FRSWitch", func() string { return "0" })
	p.Number(keithleyVolts+"RANGe:[UPPer]", &k.rangeVolts, scpi.Range{Max: 1010}, k.fixRange)
	p.Switch(keithleyVolts+"RANGe:AUTO", &k.autoRange)
	p.Number(keithleyVolts+"NPLCycles", &k.nplc, scpi.Range{Min: 0.01, Max: 10})
	p.Number(keithleyVolts+"DIGits", &k.digits, scpi.Range{Min: 4, Max: 7, Whole: true})
	p.Switch(keithleyVolts+"AVERage:STATe", &k.filter)
	p.Number(keithleyVolts+"AVERage:COUNt", &k.filterCount, scpi.Range{Min: 1, Max: 100, Whole: true})
	p.Number("SAMPle:COUNt", &k.samples, count)
	p.Number("TRIGger:[SEQuence#]:COUNt", &k.triggers, count)
	p.Number("TRIGger:[SEQuence#]:DELay", &k.delaySeconds, scpi.Range{Max: 999999.999}, func() { k.autoDelay = false })
	p.Switch("TRIGger:[SEQuence#]:DELay:AUTO", &k.autoDelay)
	p.Switch("SYSTem:AZERo:[STATe]", &k.autoZero)
	p.Switch("SYSTem:BEEPer:[STATe]", &k.beeper)
	p.Switch("DISPlay:ENABle", &k.display)
	p.Report("SYSTem:LFRequency", func() string { return fmt.Sprint(mainsHz) })
	p.Choice("FORMat:[DATA]", &k.format, "ASCii")
	p.Set("FORMat:ELEMents", k.setElements)
	p.Report("FORMat:ELEMents", k.elements)
}

// fixRange takes the lowest range that holds the value given.
func (k *keithley) fixRange() {
	wanted := k.rangeVolts
	k.autoRange = false
	for _, k.rangeVolts = range []float64{0.1, 1, 10, 100, 1000} {
		if wanted <= k.rangeVolts*overRange {
			return
		}
	}
}

func (k *keithley) setElements(args string) *scpi.Error {
	chosen := map[string]bool{}
	for word := range strings.SplitSeq(args, ",") {
		element, err := scpi.ParseChoice(strings.TrimSpace(word), "READing|CHANnel|UNITs")
		if err != nil {
			return err
		}
		chosen[element] = true
	}
	if !chosen["READ"] {
		return scpi.ErrIllegalValue
	}
	k.withChannel, k.withUnits = chosen["CHAN"], chosen["UNIT"]
	return nil
}

func (k *keithley) elements() string {
	text := "READ"
	if k.withChannel {
		text += ",CHAN"
	}
	if k.withUnits {
		text += ",UNIT"
	}
	return text
}

func (k *keithley) read() (string, *scpi.Error) {
	if err := k.refusal(); err != nil {
		return "", err
	}
	if k.samples*k.triggers > maxReadings {
		return "", scpi.ErrConflict
	}
	var fields []string
	for i := range int(k.samples * k.triggers) {
		k.scanner.step(i)
		fields = append(fields, k.measure())
		switch {
		case k.withChannel && k.is2000 && k.scanner.selection != "INT":
			fields = append(fields, "00")
		case k.withChannel:
			fields = append(fields, k.scanner.label())
		}
	}
	k.last = strings.Join(fields, ",")
	return k.last, nil
}

func (k *keithley) measure() string {
	seconds, volts := k.nplc/mainsHz, 0.0
	if k.filter {
		seconds *= k.filterCount
	}
	k.world.Clock.Spend(k.delaySeconds)
	if axis := k.scanner.closed - k.scanner.first; axis >= 0 && axis < 3 {
		volts = k.world.DiodeVolts(axis, seconds)
	} else {
		k.world.Clock.Spend(seconds)
	}
	if k.autoZero {
		k.world.Clock.Spend(autoZeroSeconds)
	}
	if !k.autoRange && math.Abs(volts) > k.rangeVolts*overRange {
		return overflow
	}
	if k.relative {
		volts -= k.referenceVolts
	}
	if k.scaled {
		volts *= k.factor
	}
	text := reading(k.world, fault.Readout, volts)
	if k.withUnits && text != overflow {
		text += "VDC"
	}
	return text
}
