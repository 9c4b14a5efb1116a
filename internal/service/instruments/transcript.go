package instruments

import (
	"bytes"
	"encoding/json"

	"sard/drivers/probe"
	"sard/drivers/robot"
	"sard/drivers/scpi"
	"sard/internal/base/version"
	"sard/internal/input/bench"
)

// TranscriptFormat is the version of a transcript's format.
const TranscriptFormat = 1

// TranscriptHead is the first line of a transcript: the instruments' sections of the bench file, without their addresses.
type TranscriptHead struct {
	Format     int                   `json:"format"`
	Version    string                `json:"version"`
	Simulated  bool                  `json:"simulated,omitempty"`
	Robot      robot.Config          `json:"robot"`
	Readout    probe.Config          `json:"readout"`
	PowerMeter *scpi.MeterConfig     `json:"power_meter,omitempty"`
	Generator  *scpi.GeneratorConfig `json:"generator,omitempty"`
	Tester     *scpi.TesterConfig    `json:"tester,omitempty"`
}

// NewTranscript returns a transcript that has its first line, for Options.
func NewTranscript(f *bench.File) (*bytes.Buffer, error) {
	head := TranscriptHead{Format: TranscriptFormat, Version: version.String(), Simulated: f.Simulator != nil, Robot: f.Robot,
		Readout: f.Readout}
	head.Robot.RTU, head.Robot.Address = f.Robot.IsRTU(), ""
	if head.Robot.RegisterMap != nil {
		head.Robot.Profile = ""
	}
	head.Readout.Address, head.Readout.GPIBAdapter = "", ""
	if f.PowerMeter != nil {
		head.PowerMeter = new(*f.PowerMeter)
		head.PowerMeter.Address, head.PowerMeter.GPIBAdapter = "", ""
	}
	if f.Generator != nil {
		head.Generator = new(*f.Generator)
		head.Generator.Address, head.Generator.GPIBAdapter = "", ""
	}
	if f.Tester != nil {
		head.Tester = new(*f.Tester)
		head.Tester.Address, head.Tester.GPIBAdapter = "", ""
	}
	transcript := &bytes.Buffer{}
	return transcript, json.NewEncoder(transcript).Encode(head)
}
