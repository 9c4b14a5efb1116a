package record

// Measurement is what the scans of one test found, before any scaling. SAR is in W/kg.
type Measurement struct {
	SAR1g  float64 `json:"sar_1g"`
	SAR10g float64 `json:"sar_10g"`
	// SAR8g and Centre8gMM are those of the highest cube of 20 mm. Only a test above 6 GHz that is no screening has them.
	SAR8g      float64     `json:"sar_8g,omitempty"`
	Centre8gMM *[2]float64 `json:"centre_8g_mm,omitempty"`
	// Estimated is set when the values come from the area scan alone.
	Estimated bool `json:"estimated,omitempty"`
	// Estimate1g is the area scan's estimate, kept beside a zoom's value for comparison.
	Estimate1g float64 `json:"estimate_1g,omitempty"`
	// Estimate10g is the same for 10 g.
	Estimate10g float64 `json:"estimate_10g,omitempty"`
	// Screening is set when the points did not follow the grid rules, so that the values cannot show compliance.
	Screening bool `json:"screening,omitempty"`
	// Interval1g and Interval10g are the 95 % intervals of a screening's values.
	Interval1g  *[2]float64 `json:"interval_1g,omitempty"`
	Interval10g *[2]float64 `json:"interval_10g,omitempty"`
	// PeakMM is where the SAR, extrapolated to the surface, is highest.
	PeakMM Point `json:"peak_mm"`
	// Centre1gMM and Centre10gMM are the x and y of the two highest cubes.
	Centre1gMM  [2]float64 `json:"centre_1g_mm"`
	Centre10gMM [2]float64 `json:"centre_10g_mm"`
	// DriftPercent is the change of the reference reading over the test.
	DriftPercent float64 `json:"drift_percent"`
	// DriftScale is the factor in the values that makes up for a loss of power, where the campaign asks for that.
	DriftScale float64 `json:"drift_scale,omitempty"`
	// LastingLoss is then the power at the test's start over that on keying anew after it, if they differ. Later tests start so much lower.
	LastingLoss float64 `json:"lasting_loss,omitempty"`
	// BelowDetection is set when the whole area scan lay in the noise. The values are then upper bounds, and there is no peak.
	BelowDetection bool `json:"below_detection,omitempty"`
	// InCall is set beside it if a radio tester held a call throughout.
	InCall bool `json:"in_call,omitempty"`
	// Swept is set if the area scan was swept. It only found the peaks: the values rest on readings at rest, but for a screening's.
	Swept *Swept `json:"swept,omitempty"`
	// SweepTrial is set in the system check of a bench that asks to sweep.
	SweepTrial *SweepTrial `json:"sweep_trial,omitempty"`
	// RelaxedSteps is set if a zoom has the longer steps that the rules allow for a low estimate of SAR. That estimate is sard's own,
	// by a method that KDB 447498 does not name.
	RelaxedSteps bool `json:"relaxed_steps,omitempty"`
	// Zooms are the zoom scans behind the values, highest 1 g SAR first.
	Zooms []Zoom `json:"zooms,omitempty"`
	// Lobes are the lesser peaks that only the area scan saw. They count in sums.
	Lobes []Lobe `json:"lobes,omitempty"`
	// Findings are the concerns about the scans.
	Findings []Finding `json:"findings,omitempty"`
}

// Lobe is a peak too low for a zoom scan. Share is its estimated 1 g SAR over that of the highest peak.
type Lobe struct {
	AtMM  [2]float64 `json:"at_mm"`
	Share float64    `json:"share"`
}

// Zoom is one zoom scan: its grid, its peak, and the figures by which its resolution is judged.
type Zoom struct {
	SAR1g  float64 `json:"sar_1g"`
	SAR10g float64 `json:"sar_10g"`
	PeakMM Point   `json:"peak_mm"`
	// PeakSAR is the SAR at PeakMM, extrapolated to the surface.
	PeakSAR float64 `json:"peak_sar,omitempty"`
	// Scans are those of the attempt that make it up, counted from 0. A recheck or a continued order is no new scan.
	Scans []int `json:"scans,omitempty"`
	// StepMM is the step in x and y, along the surface, and the first step in depth.
	StepMM [3]float64 `json:"step_mm"`
	// Grid counts the points in x, y and depth.
	Grid [3]int `json:"grid"`
	// M2M1 is the SAR in the second layer over that in the first, at the peak.
	M2M1 float64 `json:"m2_m1"`
	// Distance3dBMM is how far from the peak, in the first layer, the SAR first falls by 3 dB.
	Distance3dBMM float64 `json:"distance_3db_mm"`
}

// Finding is a concern about a measurement.
type Finding struct {
	// Code is a fixed word for programs, such as "drift" or "no-signal".
	Code string `json:"code"`
	// Text gives the numbers and the remedy, for people.
	Text     string   `json:"text"`
	Severity Severity `json:"severity"`
}

// Severity says what a finding does to its test.
type Severity string

// The severities of a finding.
const (
	SeverityNote    Severity = "note"    // the values stand
	SeverityRetest  Severity = "retest"  // the values do not stand; another attempt may do better
	SeverityInvalid Severity = "invalid" // the values do not stand, and would not on another attempt
)
