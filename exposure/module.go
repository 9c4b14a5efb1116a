package exposure

import "fmt"

// HostClass is which hosts a module or peripheral transmitter may be approved for.
type HostClass string

// The classes of KDB 447498 5.2.2.
const (
	AnyHost           HostClass = "unrestricted"
	MultiplePlatforms HostClass = "multiple-platforms"
	SinglePlatform    HostClass = "single-platform"
	DedicatedHost     HostClass = "dedicated-host"
)

// ClassifyModule gives the class that the highest reported 1 g SAR allows. AnyHost further
// needs tests at 5 mm or less, and the coupling test of 5.2.4.
func ClassifyModule(sar float64) (class HostClass, reason string) {
	reason = "KDB 447498 5.2.2: the highest reported 1 g SAR is "
	switch {
	case atMost(sar, 0.4):
		return AnyHost, reason + versus(sar, 0.4) + " W/kg"
	case atMost(sar, 0.8):
		return MultiplePlatforms, reason + "0.4 < " + versus(sar, 0.8) + " W/kg"
	case atMost(sar, 1.2):
		return SinglePlatform, reason + "0.8 < " + versus(sar, 1.2) + " W/kg"
	case atMost(sar, 1.4):
		return DedicatedHost,
			reason + "1.2 < " + versus(sar, 1.4) + " W/kg; if few results are above 1.2, the PBA procedure may lift the restriction"
	}
	return DedicatedHost, reason + versus(sar, 1.4) + " W/kg; an external peripheral is left to the FCC, case by case"
}

// CouplingStepMM is how far the device moves between the readings of the coupling test.
const CouplingStepMM = 5

// Coupling applies KDB 447498 5.2.4 to the highest single-point SAR at contact and at each step
// from it. Until done, the next step is needed. Then the ruling holds if a full test is
// needed, which is at the separation returned.
func Coupling(highest []float64) (done bool, separationMM float64, r Ruling) {
	if len(highest) < 2 || highest[len(highest)-1] >= highest[0]/2 {
		return false, 0, Ruling{}
	}
	top := 0
	for i, sar := range highest {
		if sar > highest[top] {
			top = i
		}
	}
	separationMM = float64(top * CouplingStepMM)
	return true, separationMM, Ruling{Holds: !atMost(highest[top], 1.25*highest[1]),
		Reason: fmt.Sprintf("KDB 447498 5.2.4: the highest single-point SAR, at %g mm, against 1.25 times that at 5 mm is %s W/kg",
			separationMM, versus(highest[top], 1.25*highest[1]))}
}
