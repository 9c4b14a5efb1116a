package postproc

import (
	"math"
	"slices"
	"testing"

	"sard/exposure"
	"sard/internal/input/lab"
	"sard/internal/replay"
)

// certificateFill is the liquid of a dipole's certificate at 5200 MHz, whose targets are 36.0 and 4.66 S/m.
func certificateFill() (fill lab.Fill) {
	fill.FreqMHz, fill.Permittivity, fill.ConductivitySM = 5200, 35.5, 4.46
	fill.Target.Permittivity, fill.Target.ConductivitySM = 36.0, 4.66
	return fill
}

func TestTheLiquidCorrectionGivesACertificatesValue(t *testing.T) {
	if for1g, _ := certificateFill().Correction(); math.Abs(80.6*for1g-80.29) > 0.01 {
		t.Errorf("80.6 W/kg becomes %.2f, want 80.29", 80.6*for1g)
	}
}

func TestACorrectionAbove3GHzIsMarkedUnderTheFCC(t *testing.T) {
	c := &replay.Converter{Fill: certificateFill()}
	c.Fill.ConductivitySM, c.Calibration.Boundary = 4.3, &lab.Boundary{}
	for rules, want := range map[exposure.Rules]bool{exposure.FCCKDB447498: true, exposure.RSS102Issue6: false} {
		if got := slices.Contains(unconfirmedOf(c, rules), unconfirmedHighCorrection); got != want {
			t.Errorf("%s: marked is %v", rules, got)
		}
	}
}
