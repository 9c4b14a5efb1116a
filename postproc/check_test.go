package postproc

import (
	"math"
	"strings"
	"testing"

	"sard/internal/input/lab"
	"sard/internal/replay"
	"sard/record"
)

// A filed check read 2.170 W/kg at 50 mW: 43.4 for 1 W, which is 9.60 % above its dipole's 39.6.
func TestASystemCheckPassesWithin10Percent(t *testing.T) {
	job := checkJob{run: new(Run), dipole: lab.Dipole{SAR1g: 39.6, SAR10g: 20}}
	job.run.past.Bench = &replay.Bench{Recorded: new(lab.Recorded)}
	for sar, passes := range map[float64]bool{2.170: true, 2.180: false} {
		check := job.judge(record.Measurement{SAR1g: sar, SAR10g: 1}, 10*math.Log10(50), "")
		if check.Passed != passes || passes && !strings.Contains(check.Reason, "43.4 W/kg for 1 W against 39.6, +9.6 %") {
			t.Errorf("%g W/kg: %s", sar, check.Reason)
		}
	}
}
