package exposure_test

import (
	"fmt"

	"sard/exposure"
)

func ExampleCondition_Exclude() {
	condition := exposure.Condition{Rules: exposure.FCCKDB447498}
	e := condition.Exclude(exposure.Source{FreqMHz: 2500, PowerMW: 8, DistanceMM: 5})
	fmt.Println(e.Excluded, e.Reason)
	// Output: true KDB 447498 4.3.1 a): 8 mW / 5 mm × √2.5 GHz = 2.5 ≤ 3.0 (unrounded: 2.530 from 8 mW)
}
