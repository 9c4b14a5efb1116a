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
}
