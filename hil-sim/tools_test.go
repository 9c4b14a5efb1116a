package hilsim_test

import (
	"net"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	hilsim "sard/hil-sim"
)

// tool returns a way to run a program that we did not write.
func tool(t *testing.T, name string) func(args ...string) string {
	if _, err := exec.LookPath(name); err != nil {
		if os.Getenv("CI") != "" {
			t.Fatal(err)
		}
		t.Skip(err)
	}
	return func(args ...string) string {
		t.Helper()
		output, err := exec.CommandContext(t.Context(), name, args...).CombinedOutput()
		if err != nil {
			t.Fatalf("%s %q: %v\n%s", name, args, err, output)
		}
		return strings.Join(strings.Fields(string(output)), " ")
	}
}

func TestMbpollReadsThePoseAndMovesTheRobot(t *testing.T) {
	run := tool(t, "mbpoll")
	for _, rtu := range []bool{false, true} {
		b, err := hilsim.Start(t.Context(), &hilsim.Scene{Ideal: true}, hilsim.Options{RobotRTU: rtu})
		must(t, err)
		t.Cleanup(b.Close)
		link := []string{"-m", "rtu", "-P", "none", b.Addresses().Robot}
		if host, port, err := net.SplitHostPort(strings.TrimPrefix(b.Addresses().Robot, "tcp://")); err == nil && rtu {
			continue // this system has no pseudo-terminals
		} else if err == nil {
			link = []string{"-p", port, host}
		}
		mbpoll := func(options, values string) string {
			return run(slices.Concat(strings.Fields("-0 -1 -q -o 10 "+options), link, strings.Fields(values))...)
		}
		edge := func(coil string) {
			mbpoll("-t 0 -r "+coil, "0")
			mbpoll("-t 0 -r "+coil, "1")
		}
		isAt := func(want string) {
			if got := mbpoll("-t 3:int -r 130 -c 3", ""); !strings.HasSuffix(got, want) {
				t.Errorf("RTU %v: read %q, not %q", rtu, got, want)
			}
		}
		edge("53")
		edge("60")
		isAt("[130]: 40000 [132]: -25000 [134]: 30000")
		mbpoll("-t 4:int -r 130", "-- 68000 -10050 26000 0 0 18000")
		edge("100")
		isAt("[130]: 68000 [132]: -10050 [134]: 26000")
	}
}

func TestLxiReadsTheMeter(t *testing.T) {
	run := tool(t, "lxi")
	r := startRig(t, ideal(), hilsim.Options{})
	lxi := func(address, command string) string {
		host, port, err := net.SplitHostPort(strings.TrimPrefix(address, "tcp://"))
		must(t, err)
		return run("scpi", "--raw", "--timeout", "30", "--address", host, "--port", port, command)
	}
	must(t, r.hands.Dipole(t.Context(), "flat", 900))
	lxi(r.Addresses().Generator, "FREQ 900 MHz;:POW 17 dBm;:OUTP ON;*OPC?")
	dBm, err := strconv.ParseFloat(lxi(r.Addresses().Meter, "FREQ 900 MHz;:MEAS?"), 64)
	must(t, err)
	near(t, "the generator's level", dBm, 17, 0.001)
}
