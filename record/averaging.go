package record

import "fmt"

// Log has the probe read at one point, again and again, while the device is asked for one power after another.
// Each reading covers the time since the one before.
type Log struct {
	Parts    []LogPart `json:"parts"`
	Requests []Request `json:"requests"`
	// LimitWKg is what the sum of the parts' means may reach.
	LimitWKg float64 `json:"limit_w_kg"`
	// ByOperator is set if the operator plays the requests, and not the radio tester.
	ByOperator bool `json:"by_operator,omitempty"`
}

// LogPart is one of the transmitters of a log. Only one is on at a time.
type LogPart struct {
	// Test is the one whose result the log is scaled to.
	Test   Test   `json:"test"`
	Signal Signal `json:"signal"`
	// WindowS is the time that its SAR is averaged over.
	WindowS float64 `json:"window_s"`
	// ReportedWKg is the test's share of its limit, times that of the log, and ReferenceWKg what the probe reads at the same steady power.
	ReportedWKg  float64 `json:"reported_w_kg"`
	ReferenceWKg float64 `json:"reference_w_kg,omitempty"`
}

// Request asks the device for a power. Its seconds count from when the tester has carried it out.
type Request struct {
	// Part is the index of the transmitter.
	Part    int     `json:"part"`
	Seconds float64 `json:"seconds"`
	// PowerDBm is the burst power. Without it or Off, the request is for the device's maximum.
	PowerDBm *float64 `json:"power_dbm,omitempty"`
	Off      bool     `json:"off,omitempty"`
}

// Describe words a request for people, as in "21 dBm for 80 s".
func (l *Log) Describe(request int) string {
	r, text := l.Requests[request], "maximum power"
	switch {
	case r.Off && r.Seconds == 0:
		return "the end of the call"
	case r.Off:
		return fmt.Sprintf("transmitter off for %g s", r.Seconds)
	case r.PowerDBm != nil:
		text = fmt.Sprintf("%.4g dBm", *r.PowerDBm)
	}
	if len(l.Parts) > 1 {
		text = l.Parts[r.Part].Signal.Transmitter().Name() + " at " + text
	}
	return fmt.Sprintf("%s for %g s", text, r.Seconds)
}

// Cue marks the moment at which a log turns to its next request.
type Cue struct {
	Order int `json:"order"`
	// Request is the index among the order's requests.
	Request int `json:"request"`
	// NextAtS is the bench second at which the next one is due. It comes later by the time that a radio tester takes.
	NextAtS float64 `json:"next_at_s,omitempty"`
	// Text says what is asked for now and what comes next, for people.
	Text string `json:"text"`
}

// Averaging settles a sequence of power requests, which shows whether a device keeps its SAR down over time.
type Averaging struct {
	Sequence string `json:"sequence"`
	// Test is the one at whose peak the probe was parked.
	Test Test `json:"test"`
	// Status is measured or invalid.
	Status Status    `json:"status"`
	Code   string    `json:"code,omitempty"`
	Reason string    `json:"reason,omitempty"`
	Parts  []LogPart `json:"parts"`
	Points int       `json:"points,omitempty"`
	// Seconds is the length of the log, and LongestStepS the longest time between two of its readings.
	Seconds      float64 `json:"seconds,omitempty"`
	LongestStepS float64 `json:"longest_step_s,omitempty"`
	ByOperator   bool    `json:"by_operator,omitempty"`
	// HighestWKg is the highest sum of the parts' means, as reported SAR, and AtS is when those windows end.
	HighestWKg float64 `json:"highest_w_kg,omitempty"`
	AtS        float64 `json:"at_s,omitempty"`
	LimitWKg   float64 `json:"limit_w_kg"`
	// OvershootPercent is how far a part's mean lies above its test's result, or their sum above the highest result.
	// AllowedPercent is the uncertainty of the device and of the log.
	OvershootPercent float64 `json:"overshoot_percent,omitempty"`
	AllowedPercent   float64 `json:"allowed_percent"`
	// Exceeded is set if the mean is over the limit, or the overshoot over what is allowed.
	Exceeded bool `json:"exceeded,omitempty"`
}
