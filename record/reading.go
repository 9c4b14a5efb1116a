package record

// Reading is one raw reading of the probe.
type Reading struct {
	// Order is the ID of the order, and Point the index in its points.
	Order int `json:"order"`
	Point int `json:"point"`
	// TipMM and AnglesDeg are the robot's pose as read back: X, Y, Z and A, B, C in its own frame.
	TipMM     [3]float64 `json:"tip_mm"`
	AnglesDeg [3]float64 `json:"angles_deg"`
	// Volts are those of the three diodes, with the zero offset still in them.
	Volts         [3]float64 `json:"volts"`
	IntegrationMS float64    `json:"integration_ms"`
}

// Zero is the diodes' offset, read with the transmitter off. It holds until the next one.
type Zero struct {
	Volts [3]float64 `json:"volts"`
}

// Power is the power meter's reading for an order.
type Power struct {
	Order int `json:"order"`
	// AverageDBm is averaged over time, not corrected for the duty cycle.
	AverageDBm float64 `json:"average_dbm"`
}

// OrderEnd closes an order. An order that was interrupted has none.
type OrderEnd struct {
	Order int `json:"order"`
	// Fault is why the order could not be carried out.
	Fault *Finding `json:"fault,omitempty"`
	// Carried is set in a reprocessed run.
	Carried *Carried `json:"carried,omitempty"`
	// OffMM is how far a gantry truly was from its count, in an order of the purpose homing.
	OffMM *[3]float64 `json:"off_mm,omitempty"`
}

// Carried is what the source of a reprocessed run knew of a test from the order of its tests, which the new run may not keep.
type Carried struct {
	// Vouched is set if the test's result was valid there, with all the evidence that an upper bound needs.
	Vouched bool `json:"vouched,omitempty"`
	// LostBefore is the product of the lasting losses before the test: see Measurement.LastingLoss.
	LostBefore float64 `json:"lost_before,omitempty"`
}
