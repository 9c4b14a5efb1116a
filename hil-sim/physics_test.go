package hilsim_test

import (
	"math"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	hilsim "sard/hil-sim"
)

var back = hilsim.Placement{Position: "back", Phantom: "flat"}

// onFlat puts the sensors, 1 mm behind the tip, at a point over the flat phantom.
func onFlat(x, y, depth float64) pose { return upright(400+x, -250+y, 50+depth-1) }

func ideal(sources ...hilsim.Source) hilsim.Scene { return hilsim.Scene{Ideal: true, Sources: sources} }

// sharp is the reference field of that name, as the probe reads it with its boundary effect.
func sharp(x, y, z float64) float64 {
	return 400 / (100 + x*x + y*y) * (math.Exp(-z/10) + 200/(20+2*z)/(20+2*z)) * (1 + 0.16*math.Exp(-z/1.3))
}

func TestDiodesGiveTheField(t *testing.T) {
	for _, duty := range []float64{1, 0.125} {
		r := startRig(t, ideal(hilsim.Source{Field: "sharp", Watts: 2, DutyCycle: duty, OffsetMM: [2]float64{3, -2}}), hilsim.Options{})
		r.radiate(back)
		for _, p := range [][3]float64{{3, -2, 1.4}, {10, 5, 4}, {-30, 20, 25}} {
			r.move(onFlat(p[0], p[1], p[2]))
			near(t, "SAR over the formula", r.sar(1/duty)/(2*sharp(p[0]-3, p[1]+2, p[2])), 1, 1e-6)
		}
		r.move(onFlat(3, -2, 1.4))
		if linear := r.sar(0) / r.sar(1/duty); linear > 0.95 || duty < 1 && linear > 0.7 {
			t.Errorf("at a duty cycle of %g the diodes compress only to %.2f", duty, linear)
		}
	}
}

func TestAFieldFollowsTheHead(t *testing.T) {
	const degree = math.Pi / 180
	for _, side := range []struct {
		phantom     string
		earX, twist float64
	}{{"left-head", 250, 1}, {"right-head", 550, -1}} {
		r := startRig(t, ideal(hilsim.Source{Field: "sharp", Watts: 1}), hilsim.Options{})
		r.radiate(hilsim.Placement{Position: "cheek", Phantom: side.phantom, CentreMM: [2]float64{100, 20}})
		height := func(x, y float64) float64 { return x*x/400 + y*y/200 + side.twist*x*y/1500 }
		r.move(upright(side.earX, 200, 300))
		for _, p := range [][3]float64{{100, 20, 5}, {120, 40, 2}, {60, -30, 35}} {
			x, y, tipDepth := p[0], p[1], p[2]-1
			nx, ny := (height(x-1, y)-height(x+1, y))/2, (height(x, y-1)-height(x, y+1))/2
			length := math.Sqrt(nx*nx + ny*ny + 1)
			to := pose{
				side.earX + x + tipDepth*nx/length, 200 + y + tipDepth*ny/length, 50 + height(x, y) + tipDepth/length,
				0, math.Atan(nx) / degree, 180 - math.Asin(ny/length)/degree,
			}
			r.move(to)
			near(t, side.phantom+": SAR over the formula", r.sar(1)/sharp(x-100, y-20, p[2]), 1, 0.003)
		}
		if contacts := r.Contacts(); len(contacts) > 0 {
			t.Errorf("%+v", contacts)
		}
	}
}

func TestSourcesMatchPositionRadioAndFrequency(t *testing.T) {
	source := func(watts float64, s hilsim.Source) hilsim.Source {
		s.Field, s.Watts = "sharp", watts
		return s
	}
	r := startRig(t, ideal(
		source(1, hilsim.Source{}), source(2, hilsim.Source{Position: "back"}), source(4, hilsim.Source{Positions: []string{"front", "top"}}),
		source(8, hilsim.Source{FreqMHz: [2]float64{824, 849}}), source(16, hilsim.Source{Radio: "Wi-Fi"}),
		source(32, hilsim.Source{Position: "dipole"}),
		source(64, hilsim.Source{Position: "far", Falloff: []hilsim.Falloff{{SeparationMM: 0, Factor: 1}, {SeparationMM: 10, Factor: 0.25}}}),
	), hilsim.Options{})
	r.move(onFlat(0, 0, 30))
	for position, watts := range map[string]float64{"back": 3, "top": 5, "left": 1, "far": 33} {
		r.radiate(hilsim.Placement{Position: position, Phantom: "flat", SeparationMM: 5})
		near(t, position, r.sar(1)/sharp(0, 0, 30), watts, 1e-4)
	}
	must(t, r.hands.Unkey(t.Context()))
	near(t, "unkeyed", r.sar(1), 0, 0)
	r.radiate(hilsim.Placement{Position: "back", Phantom: "left-head"})
	near(t, "under another phantom", r.sar(1), 0, 0)
}

func TestNoiseHasItsFigures(t *testing.T) {
	const samples = 600 // the estimate's own scatter is 3 %
	for _, c := range []struct{ sar, cycles, want float64 }{
		{0.001, 1, 0.001}, {2, 1, 0.01005}, {2, 4, 0.005}, {0.2, 0.25, 2 * math.Sqrt2 * 0.001},
	} {
		r := startRig(t, hilsim.Scene{
			Seed: 1, Sources: []hilsim.Source{{Field: "sharp", Watts: c.sar / sharp(0, 0, 10)}},
			Bench: hilsim.Figures{DriftPercent: new(0.0), OffsetUV: new(0.0), PositionErrorMM: new(0.0)},
		}, hilsim.Options{})
		r.radiate(back)
		r.move(onFlat(0, 0, 10))
		r.readout.set(":VOLT:NPLC " + strconv.FormatFloat(c.cycles, 'f', -1, 64))
		values := make([]float64, samples)
		for i := range values {
			values[i] = r.sar(1)
		}
		mean, rms := stat.MeanStdDev(values, nil)
		near(t, "noise", rms, c.want, 0.1*c.want)
		near(t, "mean", mean, c.sar, 4*c.want/math.Sqrt(samples))
	}
}

func TestPositionErrorHasItsFigure(t *testing.T) {
	const moves = 300
	r, squares := startRig(t, hilsim.Scene{Seed: 2}, hilsim.Options{}), 0.0
	for i := range moves {
		to := onFlat(float64(i%7), 0, 20)
		r.move(to)
		for axis, mm := range r.pose() {
			squares += (mm - to[axis]) * (mm - to[axis])
		}
	}
	near(t, "rms error", math.Sqrt(squares/moves), 0.05, 0.004)
}

func TestDriftStaysWithinHalfAPercent(t *testing.T) {
	most := 0.0
	for seed := range int64(12) {
		r := startRig(t, hilsim.Scene{
			Seed: seed, Sources: []hilsim.Source{{Field: "sharp", Watts: 1}}, Bench: hilsim.Figures{NoiseWKg: new(0.0), NoisePercent: new(0.0)},
		}, hilsim.Options{})
		r.move(onFlat(0, 0, 5))
		r.radiate(back)
		first := r.sar(1)
		r.readout.set(":TRIG:DEL 600")
		most = max(most, math.Abs(r.sar(1)/first-1))
	}
	if most < 0.002 || most > 0.005 {
		t.Errorf("the largest drift is %.2f %%", 100*most)
	}
}

func TestTheSeedFixesEveryReading(t *testing.T) {
	read := func(seed int64, detour ...pose) [3]float64 {
		r := startRig(t, hilsim.Scene{Seed: seed, Sources: []hilsim.Source{{Field: "hotspot", SAR1g: 1}}}, hilsim.Options{})
		must(t, r.hands.Place(t.Context(), back))
		r.move(append(detour, onFlat(0, 0, 5))...)
		r.radiate(back)
		return r.volts()
	}
	if first := read(5); first != read(5, onFlat(9, 9, 9)) || first == read(6) {
		t.Errorf("seed 5 gave %v, then %v after a detour; seed 6 gave %v", first, read(5, onFlat(9, 9, 9)), read(6))
	}
}

func TestPulsesRippleUnlessWholeFramesAreIntegrated(t *testing.T) {
	scene := ideal(hilsim.Source{Field: "sharp", Watts: 0.1, DutyCycle: 0.125, FrameMS: 60.0 / 13})
	scene.Bench.Ripple = new(1.0)
	r := startRig(t, scene, hilsim.Options{})
	r.radiate(back)
	r.move(onFlat(0, 0, 10))
	for cycles, ripples := range map[string]bool{"3": false, "1": true} { // 60 ms is 13 frames
		r.readout.set(":VOLT:NPLC " + cycles)
		if off := math.Abs(r.sar(8)/(0.1*sharp(0, 0, 10)) - 1); off > 1e-6 != ripples {
			t.Errorf("%s cycles are %.2g off", cycles, off)
		}
	}
}

func TestContactsAreRecorded(t *testing.T) {
	overEar := upright(250, 200, 300)
	for name, c := range map[string]struct {
		route   []pose
		phantom string
		touch   bool
	}{
		"clear of the flat shell":     {[]pose{upright(400, -250, 50.21)}, "", false},
		"within reach of the sensor":  {[]pose{upright(400, -250, 50.19)}, "", true},
		"into the flat shell":         {[]pose{upright(400, -250, 49.99)}, "flat", true},
		"with the edge of the tip":    {[]pose{{400, -250, 50.5, 0, 30, 180}}, "flat", true},
		"through a wall":              {[]pose{upright(400, -250, 100), upright(400, 0, 100)}, "flat", false},
		"with the shaft on the rim":   {[]pose{upright(600, -250, 100), {600, -250, 100, 0, 45, 180}}, "flat", true},
		"upright, clear of the cheek": {[]pose{overEar, upright(350, 200, 76)}, "", false},
		// At a slope of one in two, the edge of the tip leads its centre by 0.63 mm.
		"upright, into the cheek":   {[]pose{overEar, upright(350, 200, 75.6)}, "left-head", true},
		"level across the cheek":    {[]pose{overEar, upright(250, 200, 60), upright(350, 200, 60)}, "left-head", true},
		"where the left would be":   {[]pose{upright(650, 250, 300), upright(650, 250, 88)}, "", false},
		"where the right would not": {[]pose{upright(350, 250, 300), upright(350, 250, 88)}, "left-head", true},
	} {
		r := startRig(t, ideal(), hilsim.Options{})
		r.move(c.route...)
		got := ""
		for _, contact := range r.Contacts() {
			got += contact.Phantom
		}
		if touch := r.coil(364); got != c.phantom || touch != c.touch {
			t.Errorf("%s: contact with %q, touch %v", name, got, touch)
		}
	}
}

func TestASourceCanBeLimitedToAMode(t *testing.T) {
	r := startRig(t, ideal(hilsim.Source{Field: "sharp", Watts: 1}, hilsim.Source{Field: "sharp", Watts: 2, Mode: "b"}), hilsim.Options{})
	r.radiate(back)
	r.move(onFlat(0, 0, 30))
	for mode, watts := range map[string]float64{"b": 3, "g": 1, "": 1} {
		must(t, r.hands.Key(t.Context(), hilsim.Transmission{Mode: mode, FreqMHz: 1900}))
		near(t, "mode "+mode, r.sar(1)/sharp(0, 0, 30), watts, 1e-4)
	}
}

func TestASagEndsWithTheKeyingAndATiredBatteryDoesNot(t *testing.T) {
	r := startRig(t, ideal(hilsim.Source{Field: "sharp", Watts: 1, Sag: hilsim.Sag{DropDB: 10, AfterSeconds: 2}}), hilsim.Options{})
	level := func() float64 { return r.sar(1) / sharp(0, 0, 30) }
	r.radiate(back)
	r.move(onFlat(0, 0, 30)) // the way down takes over 2 s
	near(t, "after the step", level(), 0.1, 1e-4)
	r.radiate(back)
	near(t, "keyed afresh", level(), 1, 1e-4)
	for lossDB, want := range map[float64]float64{20: 0.01, 0: 1} {
		must(t, r.hands.Battery(t.Context(), lossDB))
		r.radiate(back)
		near(t, "with the battery's loss", level(), want, 1e-4)
	}
}
