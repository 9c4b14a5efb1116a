package postproc

import (
	"fmt"
	"math"

	"sard/postproc/internal/procedure"
	"sard/record"
)

// stepCheck follows the readings of each attempt on a gantry. No result is made before it, so lost steps void only that attempt.
var stepCheck = procedure.Request{Purpose: record.PurposeHoming, Reason: "a check for lost steps"}

// stepChecks sums up those of a run.
type stepChecks struct {
	passed  int
	worstMM float64
	// voided has a line for each attempt that one has voided.
	voided []string
}

func (c *stepChecks) note(o *record.Order, end *record.OrderEnd) {
	switch {
	case end.OffMM == nil:
	case end.Fault != nil:
		c.voided = append(c.voided, fmt.Sprintf("attempt %d at %s was voided: %s", o.Attempt, o.Test.Name(), end.Fault.Text))
	default:
		c.passed++
		c.worstMM = max(c.worstMM, math.Abs(end.OffMM[0]), math.Abs(end.OffMM[1]), math.Abs(end.OffMM[2]))
	}
}

func (c *stepChecks) notices() []string {
	if c.passed == 0 {
		return c.voided
	}
	return append([]string{fmt.Sprintf("the gantry's position is counted, not measured; it was checked at its limit switches after "+
		"each test, and was at most %.3f mm off in the %d checks that it passed", c.worstMM, c.passed)}, c.voided...)
}
