package hilsim

import (
	"cmp"
	"errors"
	"path/filepath"

	"sard/hil-sim/internal/world"
	"sard/internal/base/problem"
	"sard/internal/base/yamlfile"
)

// Scene is what the simulated device radiates, and how good the bench is.
type Scene struct {
	// Format is the version of this file's format: 1.
	Format int `json:"format,omitempty"`
	// Seed fixes the noise, drift, offsets and position errors.
	Seed int64 `json:"seed,omitempty"`
	// Ideal turns off noise, drift, offsets, ripple and position error. The diodes still compress,
	// and the boundary effect stays.
	Ideal bool `json:"ideal,omitempty"`
	// Sources that match the present position, transmitter and frequency add up.
	Sources []Source `json:"sources,omitempty"`
	// TimeAveraging is how the device averages its power, when it is asked to.
	TimeAveraging TimeAveraging `json:"time_averaging,omitzero"`
	// Bench overrides single figures of the bench, even in an ideal scene.
	Bench Figures `json:"bench,omitzero"`
	// Faults are injected when the bench starts.
	Faults []Fault `json:"faults,omitempty"`

	// dir is what grid files are relative to.
	dir string
}

// Figures are the bench's imperfections. Those left out keep their defaults.
type Figures struct {
	// NoiseWKg is the rms noise floor of the total SAR, at 20 ms an axis. Default 0.001.
	NoiseWKg *float64 `json:"noise_w_kg,omitempty"`
	// NoisePercent is the rms noise as a share of the reading, at 20 ms an axis. Default 0.5.
	NoisePercent *float64 `json:"noise_percent,omitempty"`
	// DriftPercent is the change in power as a transmitter warms up. Default: seeded, within 0.4.
	DriftPercent *float64 `json:"drift_percent,omitempty"`
	// DriftPercentPerMin is a change in power that never levels off.
	DriftPercentPerMin float64 `json:"drift_percent_per_min,omitempty"`
	// PositionErrorMM is the rms distance by which the robot misses its target. Default 0.05.
	PositionErrorMM *float64 `json:"position_error_mm,omitempty"`
	// ShellRaisedMM puts the phantoms that much higher than the bench file has them.
	ShellRaisedMM float64 `json:"shell_raised_mm,omitempty"`
	// OffsetUV bounds each diode's zero offset, in microvolts. Default 4.
	OffsetUV *float64 `json:"offset_uv,omitempty"`
	// Ripple is the share of a pulsed signal's ripple that reaches the readout. Default 0.2.
	Ripple *float64 `json:"ripple,omitempty"`
	// BoundaryAlpha is how much the probe reads high at the shell. Default 0.16.
	BoundaryAlpha *float64 `json:"boundary_alpha,omitempty"`
	// SensorOffsetMM is from the probe's tip back to its sensors. Default 1. The bench file is told.
	SensorOffsetMM float64 `json:"sensor_offset_mm,omitempty"`
	// ConductivityPercent is how far the liquid's conductivity lies above the bench file's.
	ConductivityPercent float64 `json:"conductivity_percent,omitempty"`
	// SensitivityPercent is how far the probe's sensitivity lies above its calibration.
	SensitivityPercent float64 `json:"sensitivity_percent,omitempty"`
	// MeterErrorDB is how much the power meter reads high.
	MeterErrorDB float64 `json:"meter_error_db,omitempty"`
	// RobotScanMS has the robot sample its command coils once in that time, as a PLC does. With 0 it acts on each write.
	RobotScanMS float64 `json:"robot_scan_ms,omitempty"`
	// LeftOver starts each instrument with offsets, tables and limits that its last user has left on.
	LeftOver bool `json:"left_over,omitempty"`
}

// LoadScene reads a scene file and the grid files that it names.
func LoadScene(path string) (*Scene, error) {
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	scene := &Scene{dir: dir}
	if err := yamlfile.Read(path, scene); err != nil {
		return nil, err
	}
	return scene, nil
}

// Validate lists what is wrong with the scene and its grid files.
func (s *Scene) Validate() error {
	var faults problem.List
	faults.Nest("format", yamlfile.CheckFormat(s.Format))
	grids := newGridFiles(s.dir)
	for i, source := range s.Sources {
		faults.Nest(problem.Index("sources", i), source.validate(grids))
	}
	for i, f := range s.Faults {
		faults.Nest(problem.Index("faults", i), f.validate())
	}
	faults.Nest("time_averaging", s.TimeAveraging.validate())
	faults.Nest("bench", validateFigures(s.figures()))
	faults.Nest("bench", checkLimits(limit{"robot_scan_ms", s.Bench.RobotScanMS, 0, 1000}).Err())
	return faults.Err()
}

func (s *Scene) figures() world.Figures {
	given := s.Bench
	f := world.Figures{
		BoundaryAlpha: 0.16, DriftPercentPerMin: given.DriftPercentPerMin, ShellRaisedMM: given.ShellRaisedMM,
		ConductivityPercent: given.ConductivityPercent, SensitivityPercent: given.SensitivityPercent, MeterErrorDB: given.MeterErrorDB,
		SensorOffsetMM: cmp.Or(given.SensorOffsetMM, 1),
	}
	if !s.Ideal {
		f.NoiseWKg, f.NoisePercent, f.DriftSpreadPercent, f.PositionErrorMM = 0.001, 0.5, 0.4, 0.05
		f.OffsetUV, f.Ripple, f.MeterNoiseDB = 4, 0.2, 0.005
	}
	if given.DriftPercent != nil {
		f.DriftPercent, f.DriftSpreadPercent = *given.DriftPercent, 0
	}
	for figure, override := range map[*float64]*float64{
		&f.NoiseWKg: given.NoiseWKg, &f.NoisePercent: given.NoisePercent, &f.PositionErrorMM: given.PositionErrorMM,
		&f.OffsetUV: given.OffsetUV, &f.Ripple: given.Ripple, &f.BoundaryAlpha: given.BoundaryAlpha,
	} {
		if override != nil {
			*figure = *override
		}
	}
	return f
}

func validateFigures(f world.Figures) error {
	return checkLimits(
		limit{"noise_w_kg", f.NoiseWKg, 0, 100}, limit{"noise_percent", f.NoisePercent, 0, 100},
		limit{"drift_percent", f.DriftPercent, -99, 100}, limit{"drift_percent_per_min", f.DriftPercentPerMin, -50, 50},
		limit{"position_error_mm", f.PositionErrorMM, 0, 10}, limit{"shell_raised_mm", f.ShellRaisedMM, -50, 50},
		limit{"offset_uv", f.OffsetUV, 0, 1e6}, limit{"ripple", f.Ripple, 0, 1}, limit{"boundary_alpha", f.BoundaryAlpha, 0, 10},
		limit{"conductivity_percent", f.ConductivityPercent, -90, 100}, limit{"sensitivity_percent", f.SensitivityPercent, -100, 100},
		limit{"meter_error_db", f.MeterErrorDB, -60, 60}, limit{"sensor_offset_mm", f.SensorOffsetMM, 0.1, 4.5},
	).Err()
}

// limit is a value, its key and its range.
type limit struct {
	key              string
	value, low, high float64
}

func checkLimits(limits ...limit) (faults problem.List) {
	for _, l := range limits {
		if !(l.value >= l.low && l.value <= l.high) {
			faults.Add(l.key, "%g is out of range; give %g to %g", l.value, l.low, l.high)
		}
	}
	return faults
}

func (s *Scene) sources() (sources []world.Source, err error) {
	grids := newGridFiles(s.dir)
	for _, source := range s.Sources {
		ready, failure := source.resolve(grids)
		sources, err = append(sources, ready), errors.Join(err, failure)
	}
	return sources, err
}
