package hilsim

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"sard/hil-sim/internal/fault"
	"sard/internal/base/problem"
)

// Fault is one misbehaviour of the bench. It falls due once both of its conditions hold, at once if
// it has none, and strikes at the first chance after that. docs/simulator.md lists the kinds.
type Fault struct {
	// Kind is what goes wrong, such as late-reply or emergency-stop.
	Kind string `json:"kind" required:"true"`
	// Device is robot, readout, meter, generator, tester or transmitter. It may be left out where the kind has only one.
	Device string `json:"device,omitempty"`
	// AfterRequests is how many requests the device serves first. The transmitter counts diode readings.
	AfterRequests int `json:"after_requests,omitempty"`
	// AtSeconds is the earliest bench second.
	AtSeconds float64 `json:"at_seconds,omitempty"`
	// Times is how often it strikes. Default 1.
	Times int `json:"times,omitempty"`
	// DelayMS is how long a slow-reply stalls, in real time. Default 20.
	DelayMS float64 `json:"delay_ms,omitempty"`
	// DropDB is the power that a transmitter-sag takes. Default 1.
	DropDB float64 `json:"drop_db,omitempty"`
	// LostMM is how far lost-steps put a gantry off in x, y and z. Default [0, 0, 0.5].
	LostMM [3]float64 `json:"lost_mm,omitzero"`
}

func (f Fault) validate() error {
	faults := checkLimits(
		limit{"after_requests", float64(f.AfterRequests), 0, 1e9}, limit{"at_seconds", f.AtSeconds, 0, 1e9},
		limit{"times", float64(f.Times), 0, 1e9}, limit{"delay_ms", f.DelayMS, 0, 60_000}, limit{"drop_db", f.DropDB, -20, 100},
		limit{"lost_mm", math.Abs(f.LostMM[0]) + math.Abs(f.LostMM[1]) + math.Abs(f.LostMM[2]), 0, 100},
	)
	switch devices := fault.Devices(f.Kind); {
	case devices == nil:
		faults.Add("kind", "unknown fault %q; %s", f.Kind, problem.Suggest(f.Kind, fault.Kinds()))
	case !slices.Contains(devices, f.Device) && (f.Device != "" || len(devices) > 1):
		faults.Add("device", "say which device has the %s fault, from: %s", f.Kind, strings.Join(devices, ", "))
	}
	return faults.Err()
}

// RandomFaults draws n faults of any kind and device, due within horizonSeconds of bench time.
// It leaves out silent-stall, which only a long wait in real time can reveal, ignored-stop,
// which strikes only if a move is interrupted, and lost-steps, which only a gantry has.
func RandomFaults(seed int64, n int, horizonSeconds float64) []Fault {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	kinds := slices.DeleteFunc(fault.Kinds(), func(kind string) bool {
		return kind == fault.SilentStall || kind == fault.IgnoredStop || kind == fault.LostSteps
	})
	var faults []Fault
	for range n {
		kind := kinds[random.IntN(len(kinds))]
		devices := fault.Devices(kind)
		// The robot and the readout do nearly all the talking, so they get more of the faults.
		device := devices[min(random.IntN(len(devices)), random.IntN(len(devices)))]
		f := Fault{Kind: kind, Device: device, AtSeconds: random.Float64() * horizonSeconds, Times: 1}
		if random.IntN(4) == 0 {
			f.Times = 2
		}
		if kind == fault.TransmitterSag {
			f.DropDB = 0.5 + 2.5*random.Float64()
		}
		faults = append(faults, f)
	}
	return faults
}
