package probe

import (
	"math"
	"slices"
	"strings"
	"testing"

	"sard/drivers/internal/playback"
)

const lf = playback.SCPI("\n")

// each sets a list of channels, and reads the same value back from all three.
func each(list string, settings ...[3]string) (script steps) {
	for _, s := range settings {
		script = slices.Concat(script, lf.Set(s[0]+" "+s[1]+","+list), lf.Get(s[0]+"? "+list, s[2]+","+s[2]+","+s[2]))
	}
	return script
}

const slot1 = "(@101,102,105)"

func keysightResets(identity string) steps {
	return slices.Concat(lf.Ask("*IDN?", identity), lf.Clear(),
		lf.Set("*RST", "CONF:VOLT:DC 0.1,"+slot1, "ROUT:SCAN "+slot1, "TRIG:SOUR IMM", "TRIG:COUN 1",
			"FORM:READ:CHAN ON", "FORM:READ:TIME OFF", "FORM:READ:UNIT OFF", "FORM:READ:ALAR OFF"),
		each(slot1, [3]string{"CALC:SCAL:STAT", "OFF", "0"}, [3]string{"ROUT:CHAN:DEL", "0", "+0.00000000E+00"}))
}

func TestKeysightScannersGiveTheAxesInTheOrderOfTheFile(t *testing.T) {
	on := func(header string) [3]string { return [3]string{header, "ON", "1"} }
	for model, opens := range map[string]steps{
		"keysight-34970a": slices.Concat(steps{{Expect: "\x03\n"}}, keysightResets("HEWLETT-PACKARD,34970A,0,13-2-2"),
			each(slot1, on("ZERO:AUTO"), on("INP:IMP:AUTO"))),
		"keysight-daq970a": slices.Concat(keysightResets("Keysight Technologies,DAQ970A,MY1,A.03"),
			each(slot1, on("VOLT:APER:ENAB"), on("VOLT:ZERO:AUTO"), on("VOLT:IMP:AUTO"))),
	} {
		r := open(t, Config{Model: model, Channels: []int{5, 101, 2}}, opens,
			each(slot1, [3]string{"VOLT:APER", "0.06", "+6.00000000E-02"}, [3]string{"VOLT:RANG", "0.1", "+1.00000000E-01"}),
			lf.Ask("READ?", "+1.0E-03,101,+9.90000000E+37,102,+3.0E-03,105"),
			each(slot1, [3]string{"VOLT:RANG", "1", "+1.00000000E+00"}), lf.Ask("READ?", "+1.0E-03,101,+2.0E-01,102,+3.0E-03,105"))
		expect(t, r, 60*ms, Reading{[3]float64{3e-3, 1e-3, 0.2}, 60 * ms})
	}
}

func TestAnInputThatStaysAt10MegohmsIsRefused(t *testing.T) {
	t.Parallel()
	attempt := playback.Reconnected(slices.Concat(steps{{Expect: "\x03\n"}}, keysightResets("Agilent Technologies,34972A,1,1"),
		each(slot1, [3]string{"ZERO:AUTO", "ON", "1"}), lf.Set("INP:IMP:AUTO ON,"+slot1), lf.Get("INP:IMP:AUTO? "+slot1, "1,0,1")))
	c := Config{Model: "keysight-34970a", Channels: []int{1, 2, 5}, Address: playback.Serve(t, attempt, attempt, attempt, attempt)}
	c.TimeoutMS = 200
	if _, err := Open(t.Context(), c, Options{Pace: math.Inf(1)}); err == nil || !strings.Contains(err.Error(), "INP:IMP:AUTO was set to ON") {
		t.Error(err)
	}
}

func TestDMM6500(t *testing.T) {
	const list = "(@1,2,3)"
	off := func(header string) [3]string { return [3]string{header, "OFF", "0"} }
	opens := slices.Concat(lf.Ask("*IDN?", "KEITHLEY INSTRUMENTS,MODEL DMM6500,04,1.7"), lf.Clear(), lf.Set("*RST", `:SENS:FUNC "VOLT:DC",`+list),
		each(list, off(":SENS:VOLT:REL:STAT"), off(":SENS:VOLT:AVER"), off(":CALC:VOLT:MATH:STAT"), [3]string{":ROUT:DEL", "0.01", "0.01"},
			[3]string{":SENS:VOLT:AZER", "ON", "1"}, [3]string{":SENS:VOLT:INP", "AUTO", "AUTO"}),
		lf.Set(":ROUT:SCAN:CRE "+list, ":ROUT:SCAN:COUN:SCAN 1"))
	c := Config{Model: "keithley-dmm6500", SettleMS: 10}
	r := open(t, c, opens, lf.Get(":ROUT:TERM?", "REAR"),
		each(list, [3]string{":SENS:VOLT:NPLC", "1", "1"}, [3]string{":SENS:VOLT:RANG", "0.1", "0.1"}),
		lf.Ask(`:TRAC:CLE "defbuffer1";:INIT;*WAI;:TRAC:DATA? 1,3,"defbuffer1",READ,CHAN`, "1.0E-03,1,2.0E-03,2,3.0E-03,3"))
	expect(t, r, 20*ms, Reading{[3]float64{1e-3, 2e-3, 3e-3}, 20 * ms})
	c.Address = playback.Serve(t, opens, lf.Get(":ROUT:TERM?", "FRON"))
	if _, err := Open(t.Context(), c, Options{}); err == nil || !strings.Contains(err.Error(), "front sockets") {
		t.Error(err)
	}
}
