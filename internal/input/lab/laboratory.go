package lab

import "sard/internal/base/date"

// Laboratory is who runs the bench, as its reports name it.
type Laboratory struct {
	Name    string `json:"name,omitempty"`
	Address string `json:"address,omitempty"`
	// Accreditation is the body and the certificate's number.
	Accreditation string `json:"accreditation,omitempty"`
}

// Equipment is an instrument whose calibration the report lists, such as a power sensor or a thermometer.
type Equipment struct {
	Name       string    `json:"name" required:"true"`
	Model      string    `json:"model,omitempty"`
	Serial     string    `json:"serial,omitempty"`
	Calibrated date.Date `json:"calibrated,omitzero"`
	Expires    date.Date `json:"expires,omitzero"`
}
