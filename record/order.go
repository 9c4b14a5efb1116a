package record

// Order is a decision of the post-processor that the sequencer carries out. It stands alone:
// the sequencer needs no earlier order to set the bench up for it.
type Order struct {
	// ID counts the orders of a run from 1.
	ID      int     `json:"id"`
	Purpose Purpose `json:"purpose"`
	// Code says why the test, or this attempt at it, is made. It is set on an attempt's first order.
	Code string `json:"code,omitempty"`
	// Reason says why this is measured, for people.
	Reason string `json:"reason,omitempty"`
	// Test is the test that the order belongs to.
	Test Test `json:"test"`
	// Study is set where the order serves not the test's own result, but a study that uses its signal.
	Study Study `json:"study,omitempty"`
	// Sequence names the sequence of power requests, in the study of time averaging.
	Sequence string `json:"sequence,omitempty"`
	// Attempt counts from 1; a test that went wrong starts again with the next number.
	Attempt int `json:"attempt,omitempty"`
	// Continues is the ID of an interrupted order whose remaining points these are.
	Continues int `json:"continues,omitempty"`
	// Reopens is set on the first order that adds a zoom to a test which was settled by its estimate.
	// The device has not been moved since, so the attempt goes on with the scans that it has.
	Reopens bool `json:"reopens,omitempty"`
	// Rekeys has the signal keyed anew once the probe is at the first point, so that this reads the power at keying.
	Rekeys bool `json:"rekeys,omitempty"`
	// Placement is nil when the order is for the power meter alone.
	Placement *Placement `json:"placement,omitempty"`
	Signal    Signal     `json:"signal"`
	// Points are read in this order.
	Points []Point `json:"points,omitempty"`
	// SweepPoints, unless it is 0, cuts the points into straight lines of so many. The probe reads while it moves along each,
	// and a sweep record takes the place of the line's readings.
	SweepPoints int `json:"sweep_points,omitempty"`
	// Log is set in an order of that purpose. It has one point, which all its readings name.
	Log *Log `json:"log,omitempty"`
	// IntegrationMS is the time to read each axis for.
	IntegrationMS float64 `json:"integration_ms,omitempty"`
	// Left is set on the first order of each attempt at a campaign's test.
	Left *Outlook `json:"left,omitempty"`
}

// CodeKeyAnew is the Code of a test that is made again since it showed no signal. The device is keyed anew for it.
const CodeKeyAnew = "key-anew"

// CodeWitness is the Code of a test that is made again to show that the probe and the device still work, after tests
// with no signal. It has a Repeat number, but is no variability repeat. Every order of its first attempt has the code.
const CodeWitness = "witness"

// CodeLostSteps is that of the finding that a gantry was not where it believed.
const CodeLostSteps = "lost-steps"

// Study is work beside the tests of the matrix.
type Study string

// The studies.
const (
	StudyVolume    Study = "volume"    // the sum of transmitters that work at the same time
	StudyCoupling  Study = "coupling"  // single-point SAR as the device is moved away
	StudyAveraging Study = "averaging" // SAR over time, while the device averages its power
)

// Purpose is the part that an order plays in a test.
type Purpose string

// The purposes of an order.
const (
	PurposePower     Purpose = "power"     // conducted power, on the power meter
	PurposeReference Purpose = "reference" // one point, before the scans
	PurposeRekey     Purpose = "rekey"     // one point, just after the signal has been switched off and on again
	PurposeArea      Purpose = "area"
	PurposeLag       Purpose = "lag"   // a part of a swept line again, the other way
	PurposeTrial     Purpose = "trial" // in a system check, the area again as a sweep
	PurposeZoom      Purpose = "zoom"
	PurposeDrift     Purpose = "drift"   // the reference point again, after the scans
	PurposeRecheck   Purpose = "recheck" // a point read earlier, after an interruption
	PurposeScreen    Purpose = "screen"  // points chosen one by one, outside the grid rules
	PurposeVolume    Purpose = "volume"  // the enlarged zoom for simultaneous transmission
	PurposePoint     Purpose = "point"   // single-point (multimeter) readings
	PurposeLog       Purpose = "log"     // one point over time
	PurposeHoming    Purpose = "homing"  // no point: a gantry checks at its home whether it has lost steps
)

// Point is a place for the probe's sensors, in millimetres: x and y along the phantom's inner
// surface from the placement's reference point, then the distance from that surface.
type Point [3]float64

// Test names one row of the test matrix.
type Test struct {
	// Radio, Antenna, State and Mode make up the Transmitter.
	Radio   string `json:"radio"`
	Antenna string `json:"antenna,omitempty"`
	State   string `json:"state,omitempty"`
	// Mode tells apart the configurations of one radio, such as "QPSK 1 RB".
	Mode     string  `json:"mode,omitempty"`
	Position string  `json:"position"`
	Channel  int     `json:"channel"`
	FreqMHz  float64 `json:"freq_mhz"`
	// Repeat is 0, then 1 to 3 for variability repeats.
	Repeat int `json:"repeat"`
}

// Placement is where the operator puts the device. When it changes, the operator is prompted.
type Placement struct {
	// Position is the name of the test position.
	Position string `json:"position"`
	// Phantom is "flat", "left-head" or "right-head", or another phantom of the bench file.
	Phantom string `json:"phantom"`
	// Face is the side turned to the phantom: front, back, left, right, top or bottom,
	// or cheek or tilt at the head. It may be empty.
	Face         string  `json:"face,omitempty"`
	SeparationMM float64 `json:"separation_mm"`
	Accessory    string  `json:"accessory,omitempty"`
	// Liquid names the liquid of the bench file that the phantom must hold.
	Liquid string `json:"liquid,omitempty"`
	// OutlineMM is the device's extent in x and y as the phantom sees it.
	OutlineMM [2]float64 `json:"outline_mm"`
	// CentreMM is the middle of that outline; at the head the reference point is the ear.
	CentreMM [2]float64 `json:"centre_mm,omitzero"`
}

// Signal is what is transmitted during an order.
type Signal struct {
	Radio   string `json:"radio"`
	Antenna string `json:"antenna,omitempty"`
	State   string `json:"state,omitempty"`
	Mode    string `json:"mode,omitempty"`
	// Port is the radio's antenna, where it has only one and Antenna is empty.
	Port       string `json:"port,omitempty"`
	Technology string `json:"technology"`
	// Band is how a radio tester knows the band: "850", "900", "1800" or "1900" for GSM, and the
	// 3GPP band's number for WCDMA and LTE. Without it the operator keys the device.
	Band         string  `json:"band,omitempty"`
	Channel      int     `json:"channel"`
	FreqMHz      float64 `json:"freq_mhz"`
	BandwidthMHz float64 `json:"bandwidth_mhz,omitempty"`
	// TuneUpDBm is the top of the tune-up tolerance, as burst power.
	TuneUpDBm float64 `json:"tune_up_dbm"`
	// DutyCycle is the on-time of the test signal.
	DutyCycle float64 `json:"duty_cycle"`
	// FrameMS is the period of a pulsed signal, where it is known.
	FrameMS float64 `json:"frame_ms,omitempty"`
	// Uplink is what a radio tester has the device send.
	Uplink Uplink `json:"uplink,omitzero"`
	// Keyer names the keyer of the bench file that sets the device up.
	Keyer string `json:"keyer,omitempty"`
	// Unnumbered is set for a keyer where Channel is only a label, which the device would not take for this frequency.
	Unnumbered bool `json:"unnumbered,omitempty"`
}

// Uplink is a mode as a radio tester's settings.
type Uplink struct {
	// Slots is the number of GSM's uplink slots.
	Slots int `json:"slots,omitempty"`
	// TDDConfig is LTE's uplink-downlink configuration, in a TDD band.
	TDDConfig int `json:"tdd_config,omitempty"`
	// Modulation is LTE's: QPSK, 16QAM, 64QAM or 256QAM.
	Modulation string `json:"modulation,omitempty"`
	// Blocks resource blocks start at FirstBlock. Without them it is one, in the middle of the channel.
	Blocks     int `json:"blocks,omitempty"`
	FirstBlock int `json:"first_block,omitempty"`
	// ByHand is set where the campaign does not say enough, so that the operator sets the tester up.
	ByHand bool `json:"by_hand,omitempty"`
}

// TechnologyDipole marks the signal of a system check, which the bench's generator makes
// at the level TuneUpDBm.
const TechnologyDipole = "dipole"
