package record

// Note is something that a person adds to a run, before its verdict or after. It changes no decision.
type Note struct {
	By string `json:"by,omitempty"`
	// Text is a comment, or the caption of a photo.
	Text    string   `json:"text,omitempty"`
	Ambient *Ambient `json:"ambient,omitempty"`
	// JPEG is a photo. JSON has it in base64.
	JPEG []byte `json:"jpeg,omitempty"`
	// Withdraws is the number of an earlier note that was a mistake. A run's notes count from 1.
	Withdraws int `json:"withdraws,omitempty"`
}

// Ambient is the air in the laboratory.
type Ambient struct {
	TemperatureC    float64 `json:"temperature_c"`
	HumidityPercent float64 `json:"humidity_percent"`
}
