package record

import (
	"encoding/json"
	"time"
)

// Start is the first record of a run, and holds all its inputs.
type Start struct {
	Job
	// Bench is the bench file as JSON, with its calibration, liquids and phantom surfaces in place.
	Bench json.RawMessage `json:"bench"`
	// Source is set when the readings were taken in another run, and are evaluated anew here.
	Source *Source `json:"source,omitempty"`
	// Revisions are those of the source.
	Revisions []Revision `json:"revisions,omitempty"`
	// Parts are set in a run that was merged from them.
	Parts []PartOrigin `json:"parts,omitempty"`
}

// Job is what a run is for: one of Campaign, Dipole and Meter is set.
type Job struct {
	// Title is the name of the device, or of the job.
	Title string `json:"title"`
	// Campaign is the campaign file as JSON, with the tables that it points at in place.
	Campaign json.RawMessage `json:"campaign,omitempty"`
	Dipole   *DipoleJob      `json:"dipole,omitempty"`
	Meter    *MeterJob       `json:"meter,omitempty"`
	Strategy Strategy        `json:"strategy"`
	// Accuracy is the half-width of the interval, as a fraction, at which screening stops.
	Accuracy float64 `json:"accuracy,omitempty"`
	// Part is set where the campaign is shared with other benches.
	Part *Part `json:"part,omitempty"`
}

// DipoleJob is a system check with one of the bench file's dipoles.
type DipoleJob struct {
	FreqMHz float64 `json:"freq_mhz"`
	Phantom string  `json:"phantom"`
}

// MeterJob takes single-point readings, as a multimeter would.
type MeterJob struct {
	Placement Placement `json:"placement"`
	Signal    Signal    `json:"signal"`
	Point     Point     `json:"point"`
	Readings  int       `json:"readings"`
}

// Strategy is how the points of a test are chosen.
type Strategy string

// The strategies.
const (
	StrategyFixed  Strategy = "fixed"  // full rasters at the coarsest steps allowed
	StrategySmart  Strategy = "smart"  // the same grid rules, in less time
	StrategyScreen Strategy = "screen" // outside the grid rules; never a pass
)

// Origin names a run that another takes its readings from.
type Origin struct {
	Run string `json:"run"`
	// Hash is that of its last record.
	Hash string `json:"hash"`
}

// Source is the origin of a reprocessed run.
type Source struct {
	Origin
	Reprocessed time.Time `json:"reprocessed"`
}

// Session is written each time a process takes up the run.
type Session struct {
	// Version is that of the program.
	Version     string       `json:"version"`
	Instruments []Instrument `json:"instruments,omitempty"`
	// Bench replaces the one recorded before, if the bench file has changed: a liquid measured again, say.
	Bench json.RawMessage `json:"bench,omitempty"`
	// Checks are the system checks of this bench that are current.
	Checks []Check `json:"checks,omitempty"`
	// RetestOf is set where the records before this one are a copy of a finished run's, up to its
	// verdict. That run's invalid tests are open again from here.
	RetestOf *Origin `json:"retest_of,omitempty"`
	// Amendment comes with RetestOf, and says what else changes.
	Amendment *Amendment `json:"amendment,omitempty"`
	// Part counts from 1 the start record's part on whose bench and sample the session of a merged run was made.
	Part int `json:"part,omitempty"`
	// By is whoever started or queued the work.
	By string `json:"by,omitempty"`
	// CheckOverride is the operator's reason for measuring where no check is current.
	CheckOverride string `json:"check_override,omitempty"`
}

// Instrument is a device of the bench, as it named itself.
type Instrument struct {
	// Role is its section in the bench file, such as "robot" or "power_meter".
	Role     string `json:"role"`
	Identity string `json:"identity,omitempty"`
	// Fault is empty when the instrument answered as it should.
	Fault string `json:"fault,omitempty"`
	// Notice is a doubt about it that does not stop it working.
	Notice string `json:"notice,omitempty"`
}

// Check is the outcome of a system check. SAR values are in W/kg for 1 W into the dipole.
type Check struct {
	Run     string    `json:"run"`
	Time    time.Time `json:"time"`
	FreqMHz float64   `json:"freq_mhz"`
	// Dipole and Probe are serial numbers.
	Dipole string `json:"dipole"`
	Probe  string `json:"probe"`
	Liquid string `json:"liquid"`
	// Setup is what the check vouches for. Checks before method 3 have none.
	Setup     Setup   `json:"setup,omitzero"`
	PowerDBm  float64 `json:"power_dbm"`
	SAR1g     float64 `json:"sar_1g"`
	SAR10g    float64 `json:"sar_10g"`
	Target1g  float64 `json:"target_1g"`
	Target10g float64 `json:"target_10g"`
	// Estimate1g is from the area scan alone; within 3 % of SAR1g it lets tests leave out zooms.
	Estimate1g float64 `json:"estimate_1g"`
	Passed     bool    `json:"passed"`
	// Reason gives the numbers compared.
	Reason string `json:"reason"`
	// Measurement is what the scans found, at the power fed.
	Measurement *Measurement `json:"measurement,omitempty"`
}

// Setup has a digest of each thing that a system check was made with.
type Setup struct {
	Calibration string `json:"calibration"`
	Liquid      string `json:"liquid"`
	Readout     string `json:"readout,omitempty"`
}
