package record

// Measurement is what the scans of one test found, before any scaling. SAR is in W/kg.
type Measurement struct {
	SAR1g  float64 `json:"sar_1g"`
	SAR10g float64 `json:"sar_10g"`
	// Estimated is set when the values come from the area scan alone.
	Estimated bool `json:"estimated,omitempty"`
	// Estimate1g is the area scan's estimate, kept beside a zoom's value for comparison.
	Estimate1g float64 `json:"estimate_1g,omitempty"`
	// PeakMM is where the SAR, extrapolated to the surface, is highest.
	PeakMM Point `json:"peak_mm"`
	// Centre1gMM and Centre10gMM are the x and y of the two highest cubes.
	Centre1gMM  [2]float64 `json:"centre_1g_mm"`
	Centre10gMM [2]float64 `json:"centre_10g_mm"`
	// DriftPercent is the change of the reference reading over the test.
	DriftPercent float64 `json:"drift_percent"`
	// Findings are the concerns about the scans.
	Findings []Finding `json:"findings,omitempty"`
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
