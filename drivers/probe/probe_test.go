package probe

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"sard/drivers/internal/playback"
	"sard/drivers/internal/wire"
	"sard/internal/base/problem"
)

const (
	cr   = playback.SCPI("\r")
	crlf = playback.SCPI("\r\n")
	ms   = time.Millisecond

	from1 = ":READ?;:ROUT:CLOS:STAT?;:ROUT:CLOS (@2);:READ?;:ROUT:CLOS:STAT?;:ROUT:CLOS (@3);:READ?;:ROUT:CLOS:STAT?"
	from2 = ":READ?;:ROUT:CLOS:STAT?;:ROUT:CLOS (@3);:READ?;:ROUT:CLOS:STAT?;:ROUT:CLOS (@1);:READ?;:ROUT:CLOS:STAT?"
	from3 = ":READ?;:ROUT:CLOS:STAT?;:ROUT:CLOS (@1);:READ?;:ROUT:CLOS:STAT?;:ROUT:CLOS (@2);:READ?;:ROUT:CLOS:STAT?"
	first = ":ROUT:CLOS (@1);" + from1
)

type steps = []playback.Step

// keithleyOpens is for a model whose readings name no channel, unless more commands for a scan are given.
func keithleyOpens(model string, scan ...string) steps {
	elements := "READ"
	if model == "2700" || scan != nil {
		elements += ",CHAN"
	}
	return slices.Concat(
		cr.Ask("\x03", "DCL"), cr.Ask("*IDN?", "KEITHLEY INSTRUMENTS INC.,MODEL "+model+",1234567,A20 /A02"), cr.Clear(),
		cr.Set("*RST", ":CONF:VOLT:DC", ":INIT:CONT OFF", ":SENS:VOLT:RANG:AUTO 0", ":FORM:ELEM "+elements), cr.Set(scan...),
		cr.Confirm(":SENS:VOLT:AVER:STAT", "OFF", "0"), cr.Confirm(":SENS:VOLT:REF:STAT", "OFF", "0"), cr.Confirm(":CALC:STAT", "OFF", "0"),
		cr.Confirm(":SYST:AZER:STAT", "ON", "1"), cr.Get(":SYST:FRSW?", "0"))
}

func cycles(n string) steps { return cr.Confirm(":SENS:VOLT:NPLC", n, n) }
func rangeV(v string) steps { return cr.Confirm(":SENS:VOLT:RANG", v, v) }

func open(t *testing.T, c Config, scripts ...steps) *Readout {
	t.Helper()
	c.Address, c.Settings = playback.Serve(t, scripts...), wire.Settings{TimeoutMS: 200}
	r, err := Open(t.Context(), c, Options{Pace: math.Inf(1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	return r
}

func expect(t *testing.T, r *Readout, integration time.Duration, want Reading) {
	t.Helper()
	got, err := r.Read(t.Context(), integration)
	for axis := range got.Volts {
		if err != nil || got.Integration != want.Integration || math.Abs(got.Volts[axis]-want.Volts[axis]) > 1e-12 {
			t.Fatalf("read %v, %v; want %v", got, err, want)
		}
	}
}

var k2000 = Config{Model: "keithley-2000"}

func TestKeithleySendsSettingsOnlyWhenTheyChange(t *testing.T) {
	r := open(t, k2000, keithleyOpens("2000"), cycles("3"), rangeV("0.1"),
		cr.Ask(first, "+1.23456789E-03;(@1);+2.0E-03;(@2);-3.0E-06;(@3)"),
		cr.Ask(from3, "+6.0E-03;(@3);+4.0E-03;(@1);+5.0E-03;(@2)"),
		cycles("7.5"),
		cr.Ask(from2, "+2.0E-03;(@2);+3.0E-03;(@3);+1.0E-03;(@1)"),
		cr.Ask(from1, "+3.0E-03;(@1);+4.0E-03;(@2);+5.0E-03;(@3)"))
	expect(t, r, 60*ms, Reading{[3]float64{1.23456789e-3, 2e-3, -3e-6}, 60 * ms})
	expect(t, r, 60*ms, Reading{[3]float64{4e-3, 5e-3, 6e-3}, 60 * ms})
	expect(t, r, 300*ms, Reading{[3]float64{2e-3, 3e-3, 4e-3}, 300 * ms})
}

func TestKeithleyScansByItself(t *testing.T) {
	r := open(t, Config{Model: "keithley-2000", Channels: []int{2, 4, 7}, InternalScan: true},
		keithleyOpens("2000", ":TRAC:CLE", ":SAMP:COUN 3", ":ROUT:SCAN:INT (@2,4,7)", ":ROUT:SCAN:LSEL INT"), cycles("1"), rangeV("0.1"),
		cr.Ask(":READ?", "+1.0E-03,02,+9.9E37,04,-3.0E-06,07"),
		rangeV("1"), cr.Ask(":READ?", "+1.0E-03,02,+2.0E-01,04,-3.0E-06,07"))
	expect(t, r, 20*ms, Reading{[3]float64{1e-3, 0.2, -3e-6}, 20 * ms})
}

func TestKeithleyRanges(t *testing.T) {
	r := open(t, k2000, keithleyOpens("2000"), cycles("1"), rangeV("0.1"),
		cr.Ask(first, "+9.9E37;(@1);0.02;(@2);0.03;(@3)"),
		rangeV("1"), cr.Ask(from3, "0.03;(@3);0.5;(@1);0.02;(@2)"),
		cr.Ask(from2, "0.02;(@2);0.03;(@3);0.05;(@1)"),
		rangeV("0.1"), cr.Ask(from1, "+9.9E37;(@1);0;(@2);0;(@3)"),
		rangeV("1"), cr.Ask(from3, "0;(@3);-9.9E37;(@1);0;(@2)"),
		rangeV("10"), cr.Ask(from2, "0;(@2);0;(@3);+9.9E37;(@1)"),
		cr.Ask(from1, "+9.9E37;(@1);0;(@2);0;(@3)"), cr.Ask(from3, "0;(@3);+9.9E37;(@1);0;(@2)"))
	expect(t, r, 20*ms, Reading{[3]float64{0.5, 0.02, 0.03}, 20 * ms})
	expect(t, r, 20*ms, Reading{[3]float64{0.05, 0.02, 0.03}, 20 * ms})
	if _, err := r.Read(t.Context(), 20*ms); !errors.Is(err, ErrOverflow) {
		t.Error(err)
	}
}

func TestKeithleyRestoresItsSettingsAfterABadReply(t *testing.T) {
	for name, bad := range map[string]string{
		"stale":         "0.09;(@1);0.09;(@2);0.09;(@3)\r\n",
		"stuck relay":   "0.09;(@3);0.09;(@3);0.09;(@3)\r\n",
		"after a reset": "0.09;0.09;0.09\r\n",
		"torn":          "0.09;(@3);0.09;(@1);9.0",
		"out of range":  "0.09;(@3);7;(@1);0.09;(@2)\r\n",
		"silent":        "",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := open(t, k2000, keithleyOpens("2000"), cycles("1"), rangeV("0.1"),
				cr.Ask(first, "0.09;(@1);0.09;(@2);0.09;(@3)"),
				steps{{Expect: from3 + "\r", Reply: bad}},
				playback.Reconnected(keithleyOpens("2000")), cycles("1"), rangeV("0.1"),
				steps{{Expect: ":ROUT:CLOS (@2);" + from2 + "\r", Reply: "0.02;(@2);0.03;(@3);0.01;(@1)"}})
			expect(t, r, 20*ms, Reading{[3]float64{0.09, 0.09, 0.09}, 20 * ms})
			expect(t, r, 20*ms, Reading{[3]float64{0.01, 0.02, 0.03}, 20 * ms})
		})
	}
}

func TestKeithley2700SettlesEachChannel(t *testing.T) {
	script := slices.Concat(keithleyOpens("2700"), cycles("3"), rangeV("0.1"))
	for i, channel := range []int{105, 101, 203} {
		script = slices.Concat(script, cr.Get(fmt.Sprintf(":ROUT:CLOS (@%d);*OPC?", channel), "1"),
			cr.Ask(":READ?", fmt.Sprintf("+%d.0E-03VDC,%dINTCHAN", i+1, channel)))
	}
	r := open(t, Config{Model: "keithley-2700", Channels: []int{5, 101, 203}, MainsHz: 60, SettleMS: 10}, script)
	expect(t, r, 50*ms, Reading{[3]float64{1e-3, 2e-3, 3e-3}, 50 * ms})
}

func TestOpenRefusesAnotherInstrument(t *testing.T) {
	for _, c := range []Config{
		{Model: "keithley-2000", Address: playback.Serve(t, keithleyOpens("2700")[:2])},
		{Model: "line", Address: playback.Serve(t, crlf.Ask("ID?", "MODEL 2700")), Line: &Line{Identity: "EF-3"}},
	} {
		if _, err := Open(t.Context(), c, Options{}); err == nil || !strings.Contains(err.Error(), "MODEL 2700") {
			t.Error(err)
		}
	}
}

var lineOpens = crlf.Ask("ID?", "SIM LINE READOUT,1")

func TestLineReadout(t *testing.T) {
	overflow := crlf.Ask("READ", "0,9.9E37,0")
	r := open(t, Config{Model: "line"}, lineOpens,
		crlf.Ask("READ", "READ\r\n0.001,0.002,0.003"),
		overflow, crlf.Ask("READ", "1,2,3"), crlf.Ask("READ", "3,4,5"),
		steps{{Expect: "READ\r\n", Reply: "7,7,7"}},
		playback.Reconnected(crlf.Ask("ID?", "E-3\r\n8,8,8\r\nSIM LINE READOUT,1")), crlf.Ask("READ", "1,1,1"),
		overflow, overflow, overflow)
	expect(t, r, 20*ms, Reading{[3]float64{1e-3, 2e-3, 3e-3}, 60 * ms})
	expect(t, r, 120*ms, Reading{[3]float64{2, 3, 4}, 120 * ms})
	expect(t, r, 60*ms, Reading{[3]float64{1, 1, 1}, 60 * ms})
	if _, err := r.Read(t.Context(), 60*ms); !errors.Is(err, ErrOverflow) {
		t.Error(err)
	}
	if _, err := r.Read(t.Context(), 0); err == nil {
		t.Error("read for no time")
	}
}

func TestLineReadoutAsDescribed(t *testing.T) {
	t.Parallel()
	sample := steps{{Expect: "D\r", Reply: ":D 17  3.0 2.0   1.0"}}
	r := open(t, Config{Model: "line", Line: &Line{
		Request: "D", Ending: "cr", IdentityRequest: "none", Prefix: ":D", Separator: " ", Fields: 4, Columns: []int{4, 3, 2},
		ScaleV: 0.001, IntegrationMS: 500, Unterminated: true,
	}}, sample, sample)
	if got, err := r.Zero(t.Context()); got != (Reading{[3]float64{1e-3, 2e-3, 3e-3}, time.Second}) {
		t.Errorf("%v, %v", got, err)
	}
}

func TestValidateNamesTheKey(t *testing.T) {
	for key, c := range map[string]Config{
		"model":         {Model: "keithley2000"},
		"channels":      {Model: "keithley-2000", Channels: []int{1, 1, 2}},
		"mains_hz":      {Model: "keithley-2700", MainsHz: 55},
		"internal_scan": {Model: "keithley-2700", InternalScan: true},
		"line":          {Model: "keithley-2000", Line: &Line{}},
		"line.request":  {Model: "line", Line: &Line{Request: "READ\r\nRESET"}},
		"line.columns":  {Model: "line", Line: &Line{Columns: []int{1, 2, 4}}},
	} {
		c.Address = "COM3"
		var l problem.List
		if err := c.Validate(); !errors.As(err, &l) || len(l) != 1 || l[0].Key != key {
			t.Errorf("%s: %v", key, err)
		}
	}
}

func FuzzReading(f *testing.F) {
	for _, seed := range []string{"+1.0E-03,01;+2.0E-03,02;+9.9E37,03", "0.1,0.2,0.3", "nan,1,2"} {
		f.Add(seed)
	}
	line := lineReadout{*Config{}.withDefaults().Line}
	f.Fuzz(func(t *testing.T, reply string) {
		plausible := func(volts []float64, most float64) bool {
			return len(volts) == 3 && !slices.ContainsFunc(volts, func(v float64) bool { return !within(v, -most, most) })
		}
		if volts, err := parseReadings(reply, []int{1, 2, 3}, 1); err == nil && !plausible(volts, 1.22) {
			t.Errorf("%q passed as %v", reply, volts)
		}
		if volts, err := line.parse(reply); err == nil && (!plausible(volts[:], 12) || line.isIdentity(reply)) {
			t.Errorf("%q passed as %v", reply, volts)
		}
	})
}

// within is false for NaN.
func within(value, low, high float64) bool { return value >= low && value <= high }
