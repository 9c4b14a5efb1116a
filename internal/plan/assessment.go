package plan

import (
	"sard/exposure"
	"sard/internal/input/campaign"
	"sard/record"
)

// Assessment is the state of a campaign at one moment. SAR is in W/kg.
type Assessment struct {
	Device     string              `json:"device"`
	Category   campaign.Category   `json:"category"`
	Rules      exposure.Rules      `json:"rules"`
	Population exposure.Population `json:"population"`
	// Verdict is incomplete, or fail, while tests are left.
	Verdict record.Verdict `json:"verdict"`
	// Obstacles are those of the verdict's reasons that no further test would lift.
	Obstacles []string   `json:"obstacles,omitempty"`
	Positions []Position `json:"positions"`
	// LeftOut are the required positions that a campaign with its own list does not cover.
	LeftOut []Position `json:"positions_left_out,omitempty"`
	// Requirements are those that are open or waived, besides the tests.
	Requirements []Requirement `json:"requirements,omitempty"`
	// Tests begin with those that were scanned, in the order taken.
	Tests         []Row       `json:"tests"`
	Highest       []Highest   `json:"highest,omitempty"`
	Densities     []Density   `json:"densities,omitempty"`
	Powers        []Power     `json:"powers"`
	Repeats       []Repeat    `json:"repeats,omitempty"`
	Simultaneous  []Sum       `json:"simultaneous,omitempty"`
	MPE           []MPEResult `json:"mpe,omitempty"`
	WholeBody     *WholeBody  `json:"whole_body,omitempty"`
	Module        *Module     `json:"module,omitempty"`
	TimeAveraging []Averaging `json:"time_averaging,omitempty"`
	Notices       []string    `json:"notices,omitempty"`
}

// Position is a test position, with its limit and the clause that asks for it.
type Position struct {
	record.Placement
	Exposure campaign.Exposure `json:"exposure"`
	Limit    exposure.Limit    `json:"limit"`
	Clause   string            `json:"clause"`
}

// The statuses of a test that is not settled.
const (
	StatusPending     record.Status = "pending"     // it is required
	StatusConditional record.Status = "conditional" // other results will decide
)

// Row is one test of the matrix. Its SAR values are set only where they are valid.
type Row struct {
	record.Test
	Status      record.Status     `json:"status"`
	Code        string            `json:"code,omitempty"`
	Reason      string            `json:"reason,omitempty"`
	Unconfirmed []string          `json:"unconfirmed,omitempty"`
	Exposure    campaign.Exposure `json:"exposure"`
	Limit       float64           `json:"limit_w_kg"`
	MassG       int               `json:"mass_g"`
	Points      int               `json:"points,omitempty"`
	SAR1g       float64           `json:"sar_1g,omitempty"`
	SAR10g      float64           `json:"sar_10g,omitempty"`
	Reported1g  float64           `json:"reported_1g,omitempty"`
	Reported10g float64           `json:"reported_10g,omitempty"`
	// SAR8g and ReportedAPD4cm2, in W/m², are set above 6 GHz.
	SAR8g           float64 `json:"sar_8g,omitempty"`
	ReportedAPD4cm2 float64 `json:"reported_apd_4cm2,omitempty"`
	// Measured and Reported are the values in the Metric that the limit applies to.
	Metric      exposure.Metric `json:"-"`
	Measured    float64         `json:"measured,omitempty"`
	Reported    float64         `json:"reported,omitempty"`
	TuneUpScale float64         `json:"tune_up_scale,omitempty"`
	DutyScale   float64         `json:"duty_scale,omitempty"`
	OverLimit   bool            `json:"over_limit,omitempty"`
	// Compared has the numbers behind a reduction.
	Compared record.Comparison `json:"-"`
	// BelowDetection is set where the values are upper bounds, since the scan lay in the noise.
	BelowDetection bool `json:"below_detection,omitempty"`
	// ServedBy is the position whose scan gave the values of a reduced test with the same set-up.
	ServedBy string `json:"served_by,omitempty"`
	// Exclusion is the arithmetic of the standalone exclusion, whether or not it was met.
	Exclusion   *exposure.Exclusion `json:"exclusion,omitempty"`
	Measurement *record.Measurement `json:"measurement,omitempty"`
}

// HasValues reports whether the row has valid SAR values, from its own scan or from one with the same set-up.
func (r Row) HasValues() bool { return r.Status.HasValues() || r.ServedBy != "" }

// Highest is a radio's highest reported SAR on one antenna, in one exposure condition.
type Highest struct {
	record.Test
	Exposure campaign.Exposure `json:"exposure"`
	Reported float64           `json:"reported"`
	Limit    float64           `json:"limit_w_kg"`
	MassG    int               `json:"mass_g"`
}

// NearestToLimit returns the highest result as a share of its limit, or nil.
func (a Assessment) NearestToLimit() (top *record.Highest) {
	for _, h := range a.Highest {
		if top == nil || h.Reported/h.Limit > top.ReportedWKg/top.LimitWKg {
			top = &record.Highest{ReportedWKg: h.Reported, LimitWKg: h.Limit, MassG: h.MassG}
		}
	}
	return top
}

// PowerSource is where a conducted power comes from.
type PowerSource string

// The sources of a conducted power.
const (
	PowerDeclared PowerSource = "declared"
	PowerMeasured PowerSource = "measured"
	PowerUnknown  PowerSource = "not measured"
	PowerNone     PowerSource = "none" // NFC has no conducted power
)

// Power is the power and duty cycle of one channel.
type Power struct {
	record.Signal
	ConductedDBm *float64    `json:"conducted_dbm,omitempty"`
	Source       PowerSource `json:"source"`
	MaxDutyCycle float64     `json:"max_duty_cycle"`
	// AverageMW is the tune-up limit at MaxDutyCycle, which exclusions are judged on.
	AverageMW float64 `json:"average_mw"`
	// Fault is why the power makes the channel's tests invalid.
	Fault string `json:"fault,omitempty"`
}

// Repeat is a test with its variability repeats.
type Repeat struct {
	Test record.Test `json:"test"`
	// Measured starts with the original value.
	Measured []float64 `json:"measured"`
	MassG    int       `json:"mass_g"`
	// Ratio is the largest over the smallest.
	Ratio float64 `json:"ratio"`
}

// SumStatus is how a case of simultaneous transmission stands.
type SumStatus string

// The statuses of a sum.
const (
	SumMet  SumStatus = "met"
	SumOver SumStatus = "over"
	SumOpen SumStatus = "open"
)

// Sum is a set of radios that transmit together, in a whole exposure condition or in one position.
// Where Radios names groups, Terms are the highest of each, or of the choices that this sum speaks for.
type Sum struct {
	Radios    []string          `json:"radios"`
	Exposure  campaign.Exposure `json:"exposure,omitempty"`
	Position  string            `json:"position,omitempty"`
	Status    SumStatus         `json:"status"`
	Reason    string            `json:"reason"`
	Terms     []Term            `json:"terms,omitempty"`
	SAR       float64           `json:"sar,omitempty"`
	Limit     float64           `json:"limit_w_kg,omitempty"`
	MPERatios float64           `json:"mpe_ratios,omitempty"`
	Pairs     []Pair            `json:"pairs,omitempty"`
	Volume    *record.Volume    `json:"volume,omitempty"`

	// VolumeSAR is the value of a valid volume scan, in the metric of the limit.
	VolumeSAR float64 `json:"volume_sar,omitempty"`
	// waits is set while a measurement that is still to come may settle it.
	waits bool
}

// Basis is where a term of a sum comes from.
type Basis string

// The bases of a term.
const (
	BasisMeasured Basis = "measured"
	BasisAreaScan Basis = "area scan"
	BasisPower    Basis = "estimated from power"
	BasisBound    Basis = "bounded by other tests"
	BasisDensity  Basis = "incident power density"
	BasisUnknown  Basis = "unknown"
)

// Term is one radio's part of a sum.
type Term struct {
	Radio  string      `json:"radio"`
	Test   record.Test `json:"test"`
	SAR    float64     `json:"sar"`
	Basis  Basis       `json:"basis"`
	Reason string      `json:"reason,omitempty"`
}

// Pair is the peak separation ratio of two radios.
type Pair struct {
	Radios     [2]string `json:"radios"`
	DistanceMM float64   `json:"distance_mm"`
	Ratio      float64   `json:"ratio"`
	Met        bool      `json:"met"`
	Reason     string    `json:"reason"`
	// Peaks are the two that were compared.
	Peaks [2]PairedPeak `json:"peaks,omitzero"`
}

// PairedPeak is a peak's reported SAR, and its place along the phantom's surface from the reference point.
type PairedPeak struct {
	SAR float64 `json:"sar"`
	XMM float64 `json:"x_mm"`
	YMM float64 `json:"y_mm"`
	// IsAssumed is set where the place is that of the antenna, since no scan has shown the peak.
	IsAssumed bool `json:"assumed,omitempty"`
}

// MPEResult is the power density of a radio's worst channel.
type MPEResult struct {
	Radio      string  `json:"radio"`
	Antenna    string  `json:"antenna,omitempty"`
	FreqMHz    float64 `json:"freq_mhz"`
	DistanceMM float64 `json:"distance_mm"`
	exposure.MPE
}

// WholeBody is the bound on whole-body SAR.
type WholeBody struct {
	SAR    float64 `json:"sar"`
	Limit  float64 `json:"limit_w_kg"`
	Met    bool    `json:"met"`
	Reason string  `json:"reason"`
}

// Module is the hosts that a module or dongle may be approved for. It holds only with a pass.
type Module struct {
	Class     exposure.HostClass `json:"class"`
	Reason    string             `json:"reason"`
	Highest1g float64            `json:"highest_1g"`
	Couplings []CouplingResult   `json:"couplings,omitempty"`
}

// CouplingResult is the coupling test of one configuration.
type CouplingResult struct {
	Test record.Test `json:"test"`
	// HighestSAR is the highest reported single-point SAR at 0, 5, 10 mm and so on.
	HighestSAR []float64 `json:"highest_sar"`
	Reason     string    `json:"reason"`
}
