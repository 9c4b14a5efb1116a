package record

// Result settles one test. A later result for the same test replaces an earlier one.
type Result struct {
	Test   Test   `json:"test"`
	Status Status `json:"status"`
	// Code is a fixed word for the reason, and Compared has the numbers behind a reduction or an exclusion.
	Code     string     `json:"code,omitempty"`
	Compared Comparison `json:"compared,omitzero"`
	// Reason gives the rule, its clause and the numbers compared, or why the test is invalid.
	Reason string `json:"reason,omitempty"`
	// Unconfirmed names the rules behind this result that were not checked against their source.
	Unconfirmed []string `json:"unconfirmed,omitempty"`
	// Points counts every probe reading that the test took, over all its attempts.
	Points int `json:"points,omitempty"`
	// Measurement is nil for a test that was not scanned.
	Measurement *Measurement `json:"measurement,omitempty"`
	// ConductedDBm is the burst power that the reported values were scaled from.
	ConductedDBm float64 `json:"conducted_dbm,omitempty"`
	// TuneUpScale and DutyScale turn measured SAR into reported SAR.
	TuneUpScale float64 `json:"tune_up_scale,omitempty"`
	DutyScale   float64 `json:"duty_scale,omitempty"`
	Reported1g  float64 `json:"reported_1g,omitempty"`
	Reported10g float64 `json:"reported_10g,omitempty"`
	// ReportedAPD4cm2 is the absorbed power density in W/m², scaled likewise, where the measurement has an 8 g SAR.
	ReportedAPD4cm2 float64 `json:"reported_apd_4cm2,omitempty"`
}

// Comparison is a value and the threshold that a rule holds it against, in the rule's own unit.
type Comparison struct {
	Value     float64 `json:"value"`
	Threshold float64 `json:"threshold"`
}

// Status is how a test was settled.
type Status string

// The statuses of a test.
const (
	StatusMeasured  Status = "measured"
	StatusEstimated Status = "estimated" // from the area scan alone
	StatusReduced   Status = "reduced"   // not needed, given other results
	StatusExcluded  Status = "excluded"  // not needed, given the power
	StatusInvalid   Status = "invalid"
)

// HasValues reports whether the SAR values of a test with this status stand.
func (s Status) HasValues() bool { return s == StatusMeasured || s == StatusEstimated }

// Verdict is the post-processor's last decision in a run.
type Verdict struct {
	Outcome Outcome `json:"outcome"`
	// Scope is full, or partial where the campaign leaves out something that the rules require. Only a campaign has one.
	Scope Scope `json:"scope,omitempty"`
	// Highest is the result nearest to its limit, if the run has one.
	Highest *Highest `json:"highest,omitempty"`
	// Codes are fixed words for the kinds of reason, each once.
	Codes []string `json:"codes,omitempty"`
	// Reasons say why the outcome is not a pass.
	Reasons []string `json:"reasons,omitempty"`
	// Unconfirmed names the rules behind the verdict that were not checked against their source.
	Unconfirmed []string `json:"unconfirmed,omitempty"`
}

// Highest is a reported SAR with its limit.
type Highest struct {
	ReportedWKg float64 `json:"reported"`
	LimitWKg    float64 `json:"limit_w_kg"`
	MassG       int     `json:"mass_g"`
}

// Outcome is the judgement on a device.
type Outcome string

// The outcomes of a run.
const (
	OutcomePass       Outcome = "pass"
	OutcomeFail       Outcome = "fail"
	OutcomeIncomplete Outcome = "incomplete"
)

// Scope is how much of what the rules require a verdict covers.
type Scope string

// The scopes.
const (
	ScopeFull    Scope = "full"
	ScopePartial Scope = "partial"
)

// Volume settles a volume scan of transmitters that are on at the same time.
type Volume struct {
	// Tests are the standalone tests whose fields were added; they share one position.
	Tests []Test `json:"tests"`
	// Status is measured or invalid.
	Status Status `json:"status"`
	Code   string `json:"code,omitempty"`
	Reason string `json:"reason,omitempty"`
	Points int    `json:"points,omitempty"`
	// Measurement holds the averages of the sum. Each field was scaled first, so they are reported SAR.
	Measurement Measurement `json:"measurement"`
}

// Coupling holds single-point readings at a test's peak, with the device at another distance
// (KDB 447498 5.2.4). Further readings at the same distance add to the earlier ones.
type Coupling struct {
	Test         Test    `json:"test"`
	SeparationMM float64 `json:"separation_mm"`
	// SAR is in W/kg, as measured. It is empty when the readings could not be taken.
	SAR []float64 `json:"sar"`
}
