package hilsim_test

import (
	"io"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	hilsim "sard/hil-sim"
	"sard/hil-sim/internal/fault"
)

const identity = "Agilent Technologies,N1911A,SIM,1"

// onWire sends text to the meter, and expects exactly want ahead of the reply to one more query.
func onWire(text, want string) func(rig) {
	return func(r rig) {
		meter := dial(r.t, r.Addresses().Meter)
		meter.send(text + "*TST?\n")
		if got := string(meter.take(len(want) + 2)); got != want+"0\n" {
			r.t.Errorf("%q gave %q", text, got)
		}
	}
}

// meterAnswers has new clients try the meter in turn, and expects a "y" for each that gets an answer.
func (r rig) meterAnswers(want string) {
	got := ""
	for range want {
		meter := dial(r.t, r.Addresses().Meter)
		_, _ = io.WriteString(meter, "*IDN?\n") // it may have hung up already
		if _, err := meter.in.ReadString('\n'); err == nil {
			got += "y"
		} else {
			got += "n"
		}
	}
	if got != want {
		r.t.Errorf("the clients got %s, not %s", got, want)
	}
}

func (r rig) expect(what string, holds bool) {
	r.t.Helper()
	if !holds {
		r.t.Errorf("it is not so that %s", what)
	}
}

// fades expects the power to fall to a part of itself, once a scan is under way.
func fades(part float64) func(rig) {
	return func(r rig) {
		r.radiate(back)
		r.move(onFlat(0, 0, 5))
		first := r.sar(1)
		for range 12 {
			r.volts()
		}
		near(r.t, "the power left", r.sar(1)/first, part, 1e-6)
		r.radiate(back)
		near(r.t, "the power once keyed again", r.sar(1)/first, 1, 1e-6)
	}
}

func stalls(noticed bool) func(rig) {
	return func(r rig) {
		r.begin(upright(400, -250, 200))
		r.expect("the arm stops halfway, which the pose shows up to 30 ms late", math.Abs(r.pose()[2]-250) <= 1.5)
		r.expect("only a stall that is noticed ends the move with an error", r.coil(25) == noticed && r.coil(112) != noticed)
		r.recovers()
	}
}

func (r rig) recovers() {
	must(r.t, r.hands.Release(r.t.Context()))
	r.edge(52)
	r.edge(53)
	r.move(upright(400, -250, 150))
	r.expect("it moves again", r.pose()[2] == 150)
}

var symptoms = map[string]struct {
	device string
	shows  func(rig)
}{
	"silence":       {"meter", onWire("*IDN?\nSYST:ERR?\n", "-420,\"Query UNTERMINATED\"\n")},
	"nul-padding":   {"meter", onWire("*IDN?\n", identity+"\n\x00\x00\x00")},
	"no-terminator": {"meter", onWire("*IDN?\n", identity)},
	"echo":          {"meter", onWire("*CLS\n*IDN?\n", "*IDN?\n"+identity+"\n")},
	"echo-settings": {"meter", onWire("*CLS\n", "*CLS\n")},
	"overflow":      {"meter", onWire("MEAS?;:SYST:ERR?\n", "+9.9E37;+0,\"No error\"\n")},
	"odd-sentinel":  {"meter", onWire("MEAS?\n", "199.999E+99\n")},
	"ignored-write": {"meter", onWire("UNIT:POW W\nUNIT:POW?;:SYST:ERR?\n", "DBM;+0,\"No error\"\n")},
	"late-reply": {"readout", func(r rig) {
		r.readout.send("*OPC?\n")
		r.expect("the reply goes to the next client's query", dialAfter(r, r.Addresses().Readout).ask("*IDN?") == "1")
	}},
	"slow-reply": {"meter", func(r rig) {
		r.expect("the reply is whole but slow", r.took(func() { onWire("*IDN?\n", identity+"\n")(r) }) > 0.5)
	}},
	"dropped-link":  {"meter", func(r rig) { r.meterAnswers("nyy") }},
	"single-client": {"meter", func(r rig) { r.meterAnswers("nnnyn") }},
	"unplug": {"meter", func(r rig) {
		r.meterAnswers("nnnn")
		must(r.t, r.hands.Release(r.t.Context()))
		r.meterAnswers("yy")
	}},
	"swapped-words": {"robot", func(r rig) {
		r.expect("40000 reads as 40000 x 65536, once", r.pose()[0] == float64(40000<<16-1<<32)/100 && r.pose()[0] == 400)
	}},
	"shifted-address": {"robot", func(r rig) {
		r.expect("register 0 reads as register 1", slices.Equal(r.robot.modbus(4, 0, 1), r.robot.modbus(4, 1, 1)))
	}},
	"emergency-stop": {"robot", func(r rig) {
		r.edge(52)
		r.edge(53)
		r.move(upright(400, -250, 200))
		r.expect("a reset cannot undo the button", r.coil(22) && !r.coil(53) && r.pose()[2] == 300)
		r.recovers()
	}},
	"ignored-stop": {"robot", func(r rig) {
		r.begin(upright(400, -250, 200))
		r.edge(124)
		r.expect("the move runs to its end", r.pose()[2] == 200)
	}},
	"stall":        {"robot", stalls(true)},
	"silent-stall": {"robot", stalls(false)},
	"dropped-call": {"tester", func(r rig) {
		const state = "FETC:GSM:SIGN:CSW:STAT?"
		tester := dial(r.t, r.Addresses().Tester)
		tester.set("SOUR:GSM:SIGN:CELL:STAT ON")
		r.expect("the device registers", tester.ask(state) == "SYNC")
		tester.set("CALL:GSM:SIGN:CSW:ACT CONN")
		r.expect("the call comes up, then drops", tester.ask(state) == "CEST" && tester.ask(state) == "SYNC")
	}},
	"transmitter-off": {"transmitter", fades(0)},
	"transmitter-sag": {"transmitter", fades(math.Pow(10, -0.1))},
}

// dialAfter connects once the fault has struck.
func dialAfter(r rig, address string) socket {
	for r.Strikes() == 0 {
		runtime.Gosched()
	}
	return dial(r.t, address)
}

func TestEachFaultShowsOnTheWire(t *testing.T) {
	// The tests of the drivers show lost steps, which need a gantry.
	if tested := slices.Sorted(slices.Values(append(slices.Collect(maps.Keys(symptoms)), "lost-steps"))); !slices.Equal(tested, fault.Kinds()) {
		t.Errorf("the kinds are %v, and those tested %v", fault.Kinds(), tested)
	}
	for kind, symptom := range symptoms {
		t.Run(kind, func(t *testing.T) {
			r := startRig(t, ideal(hilsim.Source{Field: "sharp", Watts: 1}), hilsim.Options{})
			must(t, r.hands.Inject(t.Context(), hilsim.Fault{Kind: kind, Device: symptom.device}))
			symptom.shows(r)
			if r.Strikes() != 1 {
				t.Errorf("it struck %d times", r.Strikes())
			}
		})
	}
}

func TestAFaultWaitsForItsConditions(t *testing.T) {
	r := startRig(t, ideal(), hilsim.Options{})
	pattern := func() (overflows string) {
		for range 5 {
			overflows += map[bool]string{true: "x", false: "-"}[r.readout.ask(":READ?") == "+9.9E37"]
		}
		return overflows
	}
	r.readout.set(":ROUT:CLOS (@1);:TRIG:DEL 1")
	for want, f := range map[string]hilsim.Fault{"--xx-": {AfterRequests: 2, Times: 2}, "---x-": {AtSeconds: 3.5, AfterRequests: 1}} {
		f.Kind, f.Device = "overflow", "readout"
		if f.AtSeconds > 0 {
			f.AtSeconds += r.Seconds()
		}
		must(t, r.Inject(f))
		if got := pattern(); got != want {
			t.Errorf("%+v struck as %s", f, got)
		}
	}
	if err := r.hands.Inject(t.Context(), hilsim.Fault{Kind: "silence"}); err == nil || !strings.Contains(err.Error(), "which device") {
		t.Error(err)
	}
}

func TestRandomFaultsAreSeededAndValid(t *testing.T) {
	faults, kinds := hilsim.RandomFaults(1, 400, 100), map[string]bool{}
	for _, f := range faults {
		kinds[f.Kind] = true
	}
	must(t, (&hilsim.Scene{Faults: faults}).Validate())
	if !slices.Equal(faults, hilsim.RandomFaults(1, 400, 100)) || slices.Equal(faults, hilsim.RandomFaults(2, 400, 100)) ||
		len(kinds) != len(symptoms)-2 {
		t.Errorf("they ignore the seed, or have only %d kinds", len(kinds))
	}
}
