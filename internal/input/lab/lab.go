// Package lab is the part of a bench file that a result depends on: the probe's calibration, the
// liquids, the phantoms, the dipoles and the uncertainty budget. It knows no instrument.
package lab

import (
	"encoding/json"
	"fmt"
	"slices"

	"sard/internal/base/date"
	"sard/internal/base/problem"
	"sard/internal/input/phantom"
	"sard/record"
)

// Lab is embedded in the bench file.
type Lab struct {
	// Name names the bench on NATS and in reports: letters, digits, - and _.
	Name string `json:"name" required:"true"`
	// Laboratory heads the report.
	Laboratory Laboratory `json:"laboratory,omitzero"`
	// Probe is the probe's calibration certificate. Give it here, or in probe_file.
	Probe Probe `json:"probe"`
	// Liquids are the tissue-simulating liquids as measured. A test uses the first that covers its frequency.
	Liquids []Liquid `json:"liquids" required:"true"`
	phantom.Layout
	// Dipoles are the reference antennas of the system check.
	Dipoles []Dipole `json:"dipoles,omitempty"`
	// Equipment lists the other calibrated instruments. One that has expired makes a pass incomplete.
	Equipment []Equipment `json:"equipment,omitempty"`
	// CheckValidHours is how long a system check stays current. The default is 24.
	CheckValidHours float64 `json:"check_valid_hours,omitempty"`
	// Sweep lets area scans on a flat phantom read while the probe moves. A real bench then sweeps
	// at the frequencies at which its system check has shown that sweeping and resting agree.
	Sweep bool `json:"sweep,omitempty"`
	// PointOverheadMS is the time of a point besides motion, settle_ms and integration. It serves
	// only to predict bench time. The default is 345.
	PointOverheadMS float64 `json:"point_overhead_ms,omitempty"`
	// Uncertainty is the laboratory's budget. sard adds its own term for post-processing.
	Uncertainty []Term `json:"uncertainty,omitempty"`
}

// Validate checks everything but the phantoms, which Layout.Load checks.
func (l *Lab) Validate() error {
	var faults problem.List
	faults.Require(record.IsName(l.Name), "name", "use 1 to 64 letters, digits, hyphens and underscores")
	faults.Nest("probe", l.Probe.Validate())
	faults.Require(len(l.Liquids) > 0, "liquids", "list at least one liquid")
	seen := map[string]bool{}
	for i, liquid := range l.Liquids {
		faults.Nest(problem.Index("liquids", i), liquid.validate())
		faults.Require(!seen[liquid.Name], problem.Index("liquids", i)+".name", "two liquids are named %q; rename one", liquid.Name)
		seen[liquid.Name] = true
	}
	for i, dipole := range l.Dipoles {
		faults.Nest(problem.Index("dipoles", i), dipole.validate())
	}
	for i, term := range l.Uncertainty {
		faults.Nest(problem.Index("uncertainty", i), term.validate())
	}
	requireRange(&faults, "check_valid_hours", l.CheckValidHours, 0, 24*31)
	requireRange(&faults, "point_overhead_ms", l.PointOverheadMS, 0, 60_000)
	return faults.Err()
}

func requireRange(faults *problem.List, key string, value, low, high float64) {
	faults.Require(value >= low && value <= high, key, "%g is not from %g to %g; check the figure and its unit", value, low, high)
}

// Recorded is a bench as the post-processor sees it in a run's first record.
type Recorded struct {
	Lab
	// Simulator is present for a simulated bench.
	Simulator *struct{} `json:"simulator"`
	// PowerMeter and Tester are present for a bench that has them.
	Tester     *struct{} `json:"tester"`
	PowerMeter *struct{} `json:"power_meter"`
	Robot      Motion    `json:"robot"`
	Keyers     []Keyer   `json:"keyers"`
}

// Motion is what the time of a move depends on.
type Motion struct {
	SpeedMMS         float64 `json:"speed_mm_s"`
	AccelerationMMS2 float64 `json:"acceleration_mm_s2"`
	SettleMS         float64 `json:"settle_ms"`
	Profile          string  `json:"profile"`
}

// CountsSteps reports whether the robot's position is counted, and not measured.
func (r *Recorded) CountsSteps() bool { return r.Robot.Profile == "grbl" }

// KeysAlone reports whether the bench has a keyer of that name, and that makes its signals with no radio tester.
func (r *Recorded) KeysAlone(name string) bool { return slices.Contains(r.Keyers, Keyer{Name: name}) }

// Keyer is what the post-processor knows of one.
type Keyer struct {
	Name       string `json:"name"`
	WithTester bool   `json:"with_tester"`
}

// FromRecord reads the bench of a start record.
func FromRecord(bench json.RawMessage) (*Recorded, error) {
	var r Recorded
	err := json.Unmarshal(bench, &r)
	if err == nil {
		err = r.Validate()
	}
	if err != nil {
		return nil, fmt.Errorf("the recorded bench: %w", err)
	}
	return &r, nil
}

// Cell places the phantoms. downDeg, the angles of an upright probe, matter only to callers that move the robot.
func (l *Lab) Cell(downDeg [3]float64) (*phantom.Cell, error) {
	return phantom.NewCell(l.Layout, phantom.Probe{TipRadiusMM: l.Probe.TipDiameterMM / 2, SensorOffsetMM: l.Probe.SensorOffsetMM}, downDeg)
}

// neighbours returns the items on either side of x in a list sorted by key, and the weight of the second.
// Beyond either end both are the nearest item.
func neighbours[T any](items []T, key func(T) float64, x float64) (low, high T, weight float64) {
	for i, item := range items {
		if key(item) >= x {
			if i == 0 {
				return item, item, 0
			}
			return items[i-1], item, (x - key(items[i-1])) / (key(item) - key(items[i-1]))
		}
	}
	return items[len(items)-1], items[len(items)-1], 0
}

func lerp(a, b, weight float64) float64 { return a + (b-a)*weight }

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
