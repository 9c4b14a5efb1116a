package scpi

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/playback"
	"sard/drivers/internal/wire"
)

const lf = playback.SCPI("\n")

type steps = []playback.Step

var atOnce = Options{Pace: math.Inf(1)}

func hello(identity string) steps { return slices.Concat(lf.Ask("*IDN?", identity), lf.Clear()) }

// opened closes a driver at the end of the test.
func opened[T io.Closer](driver T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = driver.Close() })
		return driver
	}
}

var (
	keysightOpens = slices.Concat(hello("Agilent Technologies,N1911A,MY1,A1.05"),
		lf.Set("*RST", "INIT:CONT OFF", "TRIG:SOUR IMM", "SENS:AVER:COUN 16"))
	keysightCalibrates = slices.Concat(
		lf.Confirm("CALC:GAIN:STAT", "OFF", "0"), lf.Confirm("CALC:REL:STAT", "OFF", "0"),
		refuse("SENS:CORR:CSET2:STAT OFF", `-113,"Undefined header"`), lf.Confirm("CALC:FEED", `"POW:AVER"`, `"POW:AVER ON SWEEP1"`),
		lf.Confirm("UNIT:POW", "DBM", "DBM"), lf.Confirm("SENS:CORR:GAIN2", "20.5", "+2.05000000E+001"),
		lf.Confirm("SENS:CORR:GAIN2:STAT", "ON", "1"), lf.Confirm("SENS:CORR:DCYC:STAT", "OFF", "0"),
		lf.Confirm("SENS:FREQ", "1850200000", "+1.85020000E+009"))
)

func keysightMeter(t *testing.T, scripts ...steps) *Meter {
	c := MeterConfig{Model: "keysight", Address: playback.Serve(t, scripts...), OffsetDB: 20.5, Settings: wire.Settings{TimeoutMS: 100}}
	return opened(OpenMeter(t.Context(), c, atOnce))(t)
}

func TestKeysightMeter(t *testing.T) {
	m := keysightMeter(t, keysightOpens,
		lf.Ask("CAL:ZERO:AUTO ONCE\n*OPC?;:SYST:ERR?", `1;-231,"Data questionable;ZERO ERROR"`),
		keysightOpens[1:], steps{{Expect: "CAL:ZERO:AUTO ONCE\n"}}, lf.Get("*OPC?", "1"),
		keysightCalibrates, lf.Get("READ?", "+2.13000000E+001"))
	if err := m.Zero(t.Context()); err == nil || !strings.Contains(err.Error(), "check that RF is off") {
		t.Error(err)
	}
	if err := m.Zero(t.Context()); err != nil {
		t.Error(err)
	}
	if got, err := m.AverageDBm(t.Context(), 1850.2); got != 21.3 || err != nil {
		t.Errorf("%v dBm, %v", got, err)
	}
	if _, err := m.AverageDBm(t.Context(), math.NaN()); err == nil {
		t.Error("measured at no frequency")
	}
}

func TestASentinelIsNoPower(t *testing.T) {
	t.Parallel()
	attempt := playback.Reconnected(slices.Concat(keysightOpens, keysightCalibrates, lf.Get("READ?", "9.91E37")))
	if got, err := keysightMeter(t, attempt, attempt, attempt, attempt).AverageDBm(t.Context(), 1850.2); !errors.Is(err, dialogue.ErrSentinel) {
		t.Errorf("%v dBm, %v", got, err)
	}
}

func TestSilenceIsExplainedByTheErrorQueue(t *testing.T) {
	t.Parallel()
	silent := slices.Concat(keysightCalibrates, steps{{Expect: "READ?;:SYST:ERR?\n"}})
	again := playback.Reconnected(slices.Concat(keysightOpens[:1], lf.Ask(":SYST:ERR?", `-214,"Trigger deadlock"`), keysightOpens[1:], silent))
	_, err := keysightMeter(t, keysightOpens, silent, again, again, again).AverageDBm(t.Context(), 1850.2)
	if err == nil || !strings.Contains(err.Error(), "Trigger deadlock") || !strings.HasPrefix(err.Error(), "power meter at tcp://") {
		t.Error(err)
	}
}

func TestNRPMeter(t *testing.T) {
	for _, c := range []struct {
		identity, off, on, watts string
		dBm                      float64
	}{
		{"ROHDE&SCHWARZ,NRP18SN,101,02.30", "0", "1", "1.0e-01", 20},
		{"ROHDE&SCHWARZ,NRP-Z28,101,04.16", "1", "2", "-2e-11", -120},
	} {
		address := playback.Serve(t, hello(c.identity),
			lf.Set("*RST", "INIT:CONT OFF", "TRIG:SOUR IMM", "SENS:AVER:COUN:AUTO OFF", "SENS:AVER:COUN 4", "SENS:AVER:STAT ON"),
			lf.Confirm("SENS:FUNC", `"POW:AVG"`, "1"),
			lf.Confirm("UNIT:POW", "W", "W"), lf.Confirm("SENS:CORR:OFFS", "0", "0"), lf.Confirm("SENS:CORR:OFFS:STAT", "ON", c.on),
			lf.Confirm("SENS:CORR:DCYC:STAT", "OFF", c.off), lf.Confirm("SENS:FREQ", "900000000", "9e8"),
			lf.Set("INIT:IMM"), lf.Get("STAT:OPER:COND?", "16"), lf.Get("STAT:OPER:COND?", "0"), lf.Get("FETCH?", c.watts))
		m := opened(OpenMeter(t.Context(), MeterConfig{Model: "rs-nrp", Address: address, Averages: 4}, atOnce))(t)
		if got, err := m.AverageDBm(t.Context(), 900); math.Abs(got-c.dBm) > 1e-9 || err != nil {
			t.Errorf("%s: %v dBm, %v", c.identity, got, err)
		}
	}
}

func TestGenerators(t *testing.T) {
	for model, script := range map[string]steps{
		"keysight": slices.Concat(hello("Agilent Technologies,E8257D,US1,C.06"),
			lf.Set("*RST"), lf.Confirm(":OUTP", "OFF", "0"), lf.Confirm(":POW:OFFS", "0", "+0.0E+00"),
			lf.Confirm(":OUTP:MOD", "OFF", "0"), lf.Confirm(":FREQ", "2450000000", "+2.45E+09"),
			lf.Set(":POW -3.5 dBm"), lf.Get(":POW?", "-3.5E+00"), lf.Confirm(":OUTP", "ON", "1"), lf.Confirm(":OUTP", "OFF", "0")),
		"rs": slices.Concat(hello("Rohde&Schwarz,SMB100A,1406.6000k03/1,3.1"),
			lf.Set("*RST"), lf.Confirm("OUTP:STAT", "OFF", "0"), lf.Confirm("SOUR:POW:OFFS", "0", "0"),
			lf.Confirm("SOUR:MOD:ALL:STAT", "OFF", "0"), lf.Confirm("SOUR:FREQ:CW", "2450000000", "2450000000"),
			lf.Confirm("SOUR:POW:POW", "-3.5", "-3.5"), lf.Confirm("OUTP:STAT", "ON", "1"), lf.Confirm("OUTP:STAT", "OFF", "0")),
	} {
		g := opened(OpenGenerator(t.Context(), GeneratorConfig{Model: model, Address: playback.Serve(t, script), MaxLevelDBm: new(0.0)}, atOnce))(t)
		if err := g.On(t.Context(), 2450, 0.1); err == nil {
			t.Errorf("%s: exceeded max_level_dbm", model)
		}
		if err := errors.Join(g.On(t.Context(), 2450, -3.5), g.Off(t.Context())); err != nil {
			t.Error(err)
		}
	}
}

func TestAGeneratorThatRefusesStaysOff(t *testing.T) {
	off := lf.Confirm(":OUTP", "OFF", "0")
	address := playback.Serve(t, hello("Agilent Technologies,E8257D,US1,C.06"), lf.Set("*RST"), off,
		lf.Confirm(":POW:OFFS", "0", "0"), lf.Confirm(":OUTP:MOD", "OFF", "0"),
		refuse(":FREQ 90000000000", `-222,"Data out of range"`), lf.Clear(), off)
	g := opened(OpenGenerator(t.Context(), GeneratorConfig{Model: "keysight", Address: address}, atOnce))(t)
	if err := g.On(t.Context(), 90_000, 0); err == nil || !strings.Contains(err.Error(), "Data out of range") {
		t.Error(err)
	}
}

func TestInstrumentsAreNotTakenForEachOther(t *testing.T) {
	at := func(identity string) string { return playback.Serve(t, lf.Ask("*IDN?", identity)) }
	_, meter := OpenMeter(t.Context(), MeterConfig{Model: "keysight", Address: at("Agilent Technologies,E8257D,1,1")}, atOnce)
	_, generator := OpenGenerator(t.Context(), GeneratorConfig{Model: "keysight", Address: at("Agilent Technologies,E4418B,1,1")}, atOnce)
	_, tester := OpenTester(t.Context(), TesterConfig{Model: "cmw500", Address: at("Rohde&Schwarz,SMB100A,1,1")}, atOnce)
	for _, err := range []error{meter, generator, tester} {
		if err == nil || !strings.Contains(err.Error(), "calls itself") {
			t.Error(err)
		}
	}
}

// refuse is a command that leaves an entry in the error queue.
func refuse(command, entry string) steps {
	return append(lf.Ask(command+"\n:SYST:ERR?", entry), lf.Clear()...)
}

func TestASiblingIsTakenWithANotice(t *testing.T) {
	for identity, hasNotice := range map[string]bool{"Agilent Technologies,N8262A,1,1": true, "Agilent Technologies,N1911A,1,1": false} {
		c := MeterConfig{Model: "keysight", Address: playback.Serve(t, hello(identity), keysightOpens[2:])}
		if m := opened(OpenMeter(t.Context(), c, atOnce))(t); (m.Notice() != "") != hasNotice {
			t.Errorf("%s: %q", identity, m.Notice())
		}
	}
}
