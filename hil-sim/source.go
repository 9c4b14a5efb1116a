package hilsim

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/hil-sim/internal/field"
	"sard/hil-sim/internal/world"
	"sard/internal/base/problem"
)

const (
	hotspotField = "hotspot"
	highestMHz   = 20000
)

// Source is one field that the device, or the system-check dipole, sets up in the liquid.
type Source struct {
	// Position is the test position in which it radiates: empty or "*" for any, "dipole" for the system check.
	Position string `json:"position,omitempty"`
	// Positions names several positions.
	Positions []string `json:"positions,omitempty"`
	// Radio limits it to the radio of that name.
	Radio string `json:"radio,omitempty"`
	// Antenna limits it to the antenna of that name.
	Antenna string `json:"antenna,omitempty"`
	// State limits it to the power state of that name.
	State string `json:"state,omitempty"`
	// Mode limits it to the mode of that name.
	Mode string `json:"mode,omitempty"`
	// FreqMHz is the lowest and highest frequency at which it radiates. Left out, any.
	FreqMHz [2]float64 `json:"freq_mhz,omitzero"`
	// Field is a grid file (.csv or .csv.gz, relative to the scene), "hotspot", or a reference field's name.
	Field string `json:"field" required:"true"`
	// Hotspot shapes the field of that name.
	Hotspot Hotspot `json:"hotspot,omitzero"`
	// Watts multiplies the field to give time-averaged SAR. A dipole's is per watt fed, and defaults to 1.
	Watts float64 `json:"watts,omitempty"`
	// SAR1g scales the field to this peak 1 g average in W/kg, in place of watts.
	SAR1g float64 `json:"sar_1g,omitempty"`
	// DutyCycle is what the diodes see. Default 1.
	DutyCycle float64 `json:"duty_cycle,omitempty"`
	// FrameMS is the period of a pulsed signal. GSM calls have their own.
	FrameMS float64 `json:"frame_ms,omitempty"`
	// OffsetMM moves the field along the shell, in x and y from the centre of the device.
	OffsetMM [2]float64 `json:"offset_mm,omitzero"`
	// ConductedDBm is the burst power at the antenna port. Default: 0.5 dB under the tune-up power.
	ConductedDBm *float64 `json:"conducted_dbm,omitempty"`
	// Falloff scales the field with the device's separation: exponentially between and beyond its points.
	Falloff []Falloff `json:"falloff,omitempty"`
	// Sag is the power that the field loses each time that the device is keyed or called.
	Sag Sag `json:"sag,omitzero"`
}

// Sag is a loss of power that starts anew with each transmission.
type Sag struct {
	// DropDB is the whole loss.
	DropDB float64 `json:"drop_db" required:"true"`
	// AfterSeconds is how long the power holds.
	AfterSeconds float64 `json:"after_seconds,omitempty"`
	// OverSeconds is the time constant of the fall. With 0 it is a step.
	OverSeconds float64 `json:"over_seconds,omitempty"`
}

// Hotspot is the shape of a single peak, 1 W/kg at the shell.
type Hotspot struct {
	// WidthMM is the standard deviation of the peak, along it and across it. Default 18 and 12.
	WidthMM [2]float64 `json:"width_mm,omitzero"`
	// RotationDeg turns it anticlockwise from x.
	RotationDeg float64 `json:"rotation_deg,omitempty"`
	// DecayMM is the depth at which SAR has fallen to 1/e. Default: a plane wave's, at the frequency in use.
	DecayMM float64 `json:"decay_mm,omitempty"`
}

// Falloff is the factor on a source's field at one separation.
type Falloff struct {
	SeparationMM float64 `json:"separation_mm" required:"true"`
	Factor       float64 `json:"factor" required:"true"`
}

// Reference is a built-in analytic field, and its peak averages in W/kg at `watts: 1`.
type Reference struct {
	Name          string
	SAR1g, SAR10g float64
}

// Fields lists the reference fields.
func Fields() []Reference {
	references := make([]Reference, len(field.References))
	for i, r := range field.References {
		references[i] = Reference{r.Name, r.SAR1g, r.SAR10g}
	}
	return references
}

func (s Source) validate(grids *gridFiles) error {
	faults := checkLimits(
		limit{"watts", s.Watts, 0, 1e6}, limit{"sar_1g", s.SAR1g, 0, 1e6}, limit{"duty_cycle", s.DutyCycle, 0, 1},
		limit{"frame_ms", s.FrameMS, 0, 1e4}, limit{"conducted_dbm", *cmp.Or(s.ConductedDBm, new(0.0)), -60, 60},
		limit{"freq_mhz[0]", s.FreqMHz[0], 0, highestMHz}, limit{"freq_mhz[1]", s.FreqMHz[1], s.FreqMHz[0], highestMHz},
		limit{"offset_mm[0]", s.OffsetMM[0], -1000, 1000}, limit{"offset_mm[1]", s.OffsetMM[1], -1000, 1000},
		limit{"hotspot.width_mm[0]", s.Hotspot.WidthMM[0], 0, 1000}, limit{"hotspot.width_mm[1]", s.Hotspot.WidthMM[1], 0, 1000},
		limit{"hotspot.rotation_deg", s.Hotspot.RotationDeg, -360, 360}, limit{"hotspot.decay_mm", cmp.Or(s.Hotspot.DecayMM, 1), 0.1, 1000},
		limit{"sag.drop_db", s.Sag.DropDB, 0, 100}, limit{"sag.after_seconds", s.Sag.AfterSeconds, 0, 1e9},
		limit{"sag.over_seconds", s.Sag.OverSeconds, 0, 1e9},
	)
	if s.Watts != 0 && s.SAR1g != 0 {
		faults.Add("sar_1g", "give watts or sar_1g, not both")
	}
	if s.Hotspot != (Hotspot{}) && s.Field != hotspotField {
		faults.Add("hotspot", "this shapes only `field: hotspot`; remove it")
	}
	for i, point := range s.Falloff {
		key := problem.Index("falloff", i)
		faults.Nest(key, checkLimits(limit{"separation_mm", point.SeparationMM, 0, 1000}, limit{"factor", point.Factor, 1e-6, 1e6}).Err())
		if i > 0 && point.SeparationMM <= s.Falloff[i-1].SeparationMM {
			faults.Add(key, "list the points by rising separation")
		}
	}
	if s.Field != hotspotField {
		_, _, err := s.fixedField(grids)
		faults.Nest("field", err)
	}
	return faults.Err()
}

// fixedField returns a grid or a reference field, and a way to get its peak 1 g average.
func (s Source) fixedField(grids *gridFiles) (field.Func, func() float64, error) {
	if name := strings.ToLower(s.Field); strings.HasSuffix(name, ".csv") || strings.HasSuffix(name, ".csv.gz") {
		grid := grids.load(s.Field)
		return grid.at, grid.peak1g, grid.err
	}
	names := []string{hotspotField}
	for _, r := range field.References {
		if r.Name == s.Field {
			return r.At, func() float64 { return r.SAR1g }, nil
		}
		names = append(names, r.Name)
	}
	return nil, nil, fmt.Errorf("%q is neither a .csv or .csv.gz file nor a built-in field; %s", s.Field, problem.Suggest(s.Field, names))
}

func (s Source) resolve(grids *gridFiles) (world.Source, error) {
	ready := world.Source{
		Positions: slices.Clone(s.Positions), Radio: s.Radio, Antenna: s.Antenna, State: s.State, Mode: s.Mode, FreqMHz: s.FreqMHz,
		OffsetMM: s.OffsetMM, DutyCycle: s.DutyCycle, FrameMS: s.FrameMS, ConductedDBm: s.ConductedDBm, Sag: world.Sag(s.Sag),
	}
	if s.Position != "" {
		ready.Positions = append(ready.Positions, s.Position)
	}
	if slices.Contains(ready.Positions, "*") {
		ready.Positions = nil
	}
	if ready.IsDipole() {
		s.Watts = cmp.Or(s.Watts, 1)
	}
	for _, point := range s.Falloff {
		ready.LogFalloff = append(ready.LogFalloff, [2]float64{point.SeparationMM, math.Log(point.Factor)})
	}
	if s.Field == hotspotField {
		ready.Field = s.hotspotAt
		return ready, nil
	}
	at, peak1g, err := s.fixedField(grids)
	if err != nil {
		return ready, err
	}
	at = s.scale(at, peak1g)
	ready.Field = func(float64) field.Func { return at }
	return ready, nil
}

func (s Source) hotspotAt(freqMHz float64) field.Func {
	h := s.Hotspot
	widthMM := [2]float64{cmp.Or(h.WidthMM[0], 18), cmp.Or(h.WidthMM[1], 12)}
	at := field.Hotspot(widthMM, h.RotationDeg, cmp.Or(h.DecayMM, field.DecayMM(freqMHz)))
	return s.scale(at, func() float64 { return at.Cube(0, 0, field.Side1g) })
}

func (s Source) scale(at field.Func, peak1g func() float64) field.Func {
	if s.SAR1g > 0 {
		return at.Scaled(s.SAR1g / peak1g())
	}
	return at.Scaled(s.Watts)
}
