package record

// Sweep holds what was read while the probe moved along one line of an order's points.
// Times are in seconds from the start of the line, as sard's computer saw them.
type Sweep struct {
	// Order is the ID of the order, and the line has Points of its points from the index Point.
	Order  int `json:"order"`
	Point  int `json:"point"`
	Points int `json:"points"`
	// AnglesDeg are the robot's, which stay as they are along a line.
	AnglesDeg [3]float64 `json:"angles_deg"`
	// Poses each have a time, and then the tip's X, Y and Z as read back.
	Poses [][4]float64 `json:"poses"`
	// Readings begin and end with the probe at rest.
	Readings      []SweptReading `json:"readings"`
	IntegrationMS float64        `json:"integration_ms"`
}

// SweptReading has the raw volts of each diode, and the time at the middle of its integration.
type SweptReading struct {
	AtS   [3]float64 `json:"at_s"`
	Volts [3]float64 `json:"volts"`
}

// Swept says how a test's area scan was swept.
type Swept struct {
	// LagMM is how far a reading lay behind the pose of its time, as a line that was swept both ways showed.
	// It is nil where the signal was too weak to show that.
	LagMM *float64 `json:"lag_mm,omitempty"`
}

// SweepTrial compares a swept area scan with one at rest.
type SweepTrial struct {
	// Percent is how far the sweep read above the scan at rest, and OffMM the most by which a line was shifted, the lag aside.
	Percent float64 `json:"percent"`
	OffMM   float64 `json:"off_mm"`
	LagMM   float64 `json:"lag_mm"`
	// Fault is why the sweep could not be compared.
	Fault  string `json:"fault,omitempty"`
	Agrees bool   `json:"agrees"`
}

// CodeSweep is that of the finding that a sweep cannot be relied on. The next attempt then scans at rest.
const CodeSweep = "sweep"
