package exposure

// Quantity is a measure of exposure.
type Quantity string

// SAR is the specific absorption rate, in W/kg.
const SAR Quantity = "SAR"

// Metric is what a limit applies to: a quantity, and what it is averaged over.
type Metric struct {
	Quantity Quantity
	// One of MassG and AreaCM2 is set.
	MassG   int
	AreaCM2 float64
	// WindowS is 0 for a value at steady power.
	WindowS float64
}

// The metrics that limits are stated in.
var (
	SAR1g  = Metric{Quantity: SAR, MassG: 1}
	SAR10g = Metric{Quantity: SAR, MassG: 10}
)

// Metric is what the limit applies to.
func (l Limit) Metric() Metric { return Metric{Quantity: SAR, MassG: l.MassG} }
