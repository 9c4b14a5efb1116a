package robot

import (
	"cmp"
	_ "embed" // for the built-in profile
	"math"
	"path/filepath"
	"sync"

	"sard/drivers/internal/regmap"
	"sard/drivers/internal/wire"
	"sard/drivers/robot/internal/guard"
	"sard/internal/base/problem"
	"sard/internal/base/yamlfile"
)

const igusName, grblName = "igus-irc", "grbl"

var axisNames = [3]string{"X", "Y", "Z"}

//go:embed profiles/igus-irc.yaml
var igusYAML []byte

var igusProfile = sync.OnceValues(func() (*regmap.Profile, error) {
	var p regmap.Profile
	return &p, yamlfile.Parse(igusName, igusYAML, &p)
})

// Config is the robot's part of a bench file.
type Config struct {
	// Address is tcp://host:port for Modbus TCP, or a serial port's name for Modbus RTU. GRBL takes either.
	Address string `json:"address" required:"true"`
	wire.Settings
	// RTU sends RTU frames to a tcp:// address, as a serial device server needs.
	RTU bool `json:"rtu,omitempty"`
	// UnitID is the Modbus unit id; 1 by default.
	UnitID *uint8 `json:"unit_id,omitempty"`
	// PauseMS is how long a Modbus device needs after each reply, before it hears again.
	PauseMS float64 `json:"pause_ms,omitempty"`
	// Profile is igus-irc, grbl, or the path of a profile file, relative to the bench file.
	Profile string `json:"profile,omitempty"`
	// RegisterMap is a profile written in place. It takes the place of the one named.
	RegisterMap *regmap.Profile `json:"register_map,omitempty"`
	// SpeedMMS is the highest speed of any move.
	SpeedMMS float64 `json:"speed_mm_s" required:"true"`
	// AccelerationMMS2 is the controller's acceleration; 200 by default.
	AccelerationMMS2 float64 `json:"acceleration_mm_s2,omitempty"`
	// SettleMS is the wait after a move, for the probe and the liquid to come to rest.
	SettleMS float64 `json:"settle_ms,omitempty"`
	// ToleranceMM is how near the target a move must end; 0.3 by default.
	ToleranceMM float64 `json:"tolerance_mm,omitempty"`
	// ToleranceDeg is the same for each angle; 0.5 by default.
	ToleranceDeg float64 `json:"tolerance_deg,omitempty"`
	// StrayMM is how far from the straight line a move is stopped; twice the tolerance by default.
	StrayMM float64 `json:"stray_mm,omitempty"`
	// StallMS is how long a move may make no progress; 2000 by default.
	StallMS float64 `json:"stall_ms,omitempty"`
	// Workspace is the box that the probe's tip never leaves.
	Workspace Workspace `json:"workspace_mm" required:"true"`
	// Down is the angles A, B and C at which the probe points straight down; [0, 0, 180] by default.
	Down *[3]float64 `json:"down_deg,omitempty"`
	// Touch is the input of a surface sensor, such as {table: coil, address: 364}.
	Touch *regmap.Bit `json:"touch,omitempty"`
	// OriginMM is where a GRBL gantry has the probe's tip at its machine position 0, 0, 0.
	OriginMM *[3]float64 `json:"origin_mm,omitempty"`
	// ProbePin is set if a surface sensor is wired to GRBL's probe input.
	ProbePin bool `json:"probe_pin,omitempty"`
	// LostStepsMM is how far a GRBL gantry may be off after a test, on any axis; 0.1 by default.
	LostStepsMM float64 `json:"lost_steps_mm,omitempty"`
}

// Workspace is a box in the robot's frame, in mm.
type Workspace struct {
	Min [3]float64 `json:"min" required:"true"`
	Max [3]float64 `json:"max" required:"true"`
}

// Resolve fills in the defaults of motion, and loads a profile file, relative to dir, into
// RegisterMap. The configuration then stands without any file.
func (c *Config) Resolve(dir string) error {
	c.fillDefaults()
	if c.RegisterMap != nil || c.Profile == "" || c.Profile == igusName {
		return nil
	}
	if filepath.Ext(c.Profile) == "" {
		return nil // a misspelt name, which Validate explains
	}
	var profile regmap.Profile
	if err := yamlfile.Read(yamlfile.Resolve(dir, c.Profile), &profile); err != nil {
		return problem.List{{Key: "profile", Message: err.Error()}}
	}
	c.RegisterMap = &profile
	return nil
}

func (c *Config) fillDefaults() {
	c.AccelerationMMS2 = cmp.Or(c.AccelerationMMS2, 200)
	c.ToleranceMM = cmp.Or(c.ToleranceMM, 0.3)
	c.ToleranceDeg = cmp.Or(c.ToleranceDeg, 0.5)
	c.StrayMM = cmp.Or(c.StrayMM, 2*c.ToleranceMM)
	c.StallMS = cmp.Or(c.StallMS, 2000)
	c.Down = cmp.Or(c.Down, &[3]float64{0, 0, 180})
	if c.CountsSteps() {
		c.LostStepsMM = cmp.Or(c.LostStepsMM, 0.1)
	}
}

// CountsSteps reports whether the robot is a gantry whose position is counted, and not measured.
func (c Config) CountsSteps() bool { return c.Profile == grblName }

// HasTouch reports whether the robot has a surface sensor.
func (c Config) HasTouch() bool { return c.Touch != nil || c.ProbePin }

// Validate reports all that is wrong with the configuration.
func (c Config) Validate() error {
	c.fillDefaults()
	l := wire.Problems(c.Settings, c.Address)
	l.Require(c.endpoint().IsStream(), "address", "a robot needs tcp://host:port or a serial port")
	if c.IsRTU() && (c.unitID() < 1 || c.unitID() > 247) {
		l.Add("unit_id", "give 1 to 247 on a serial line")
	}
	for _, limit := range []struct {
		key              string
		value, low, high float64
	}{
		{"speed_mm_s", c.SpeedMMS, 0.1, 1000},
		{"acceleration_mm_s2", c.AccelerationMMS2, 1, 100_000},
		{"settle_ms", c.SettleMS, 0, 60_000},
		{"tolerance_mm", c.ToleranceMM, 0.001, 5},
		{"tolerance_deg", c.ToleranceDeg, 0.001, 10},
		{"stray_mm", c.StrayMM, c.ToleranceMM, 20},
		{"pause_ms", c.PauseMS, 0, 100},
		{"stall_ms", c.StallMS, 100, 60_000},
	} {
		if !guard.Within(limit.value, limit.low, limit.high) {
			l.Add(limit.key, "give %g to %g", limit.low, limit.high)
		}
	}
	for i, axis := range axisNames {
		if !guard.Within(c.Workspace.Max[i]-c.Workspace.Min[i], math.SmallestNonzeroFloat64, math.MaxFloat64) {
			l.Add("workspace_mm", "min must be below max in %s", axis)
		}
		if !guard.Within(c.Down[i], -360, 360) {
			l.Add("down_deg", "give angles from -360 to 360")
		}
	}
	if c.CountsSteps() {
		c.checkGantry(&l)
		return l.Err()
	}
	l.Require(c.OriginMM == nil && !c.ProbePin && c.LostStepsMM == 0, "profile",
		"origin_mm, probe_pin and lost_steps_mm are for the profile grbl; remove them")
	if c.Touch != nil {
		l.Nest("touch", c.Touch.Validate())
	}
	if profile, err := c.profile(); err != nil {
		l.Nest("", err)
	} else {
		c.checkFit(profile, &l)
	}
	return l.Err()
}

func (c Config) checkGantry(l *problem.List) {
	l.Require(!c.RTU && c.UnitID == nil && c.RegisterMap == nil && c.PauseMS == 0, "profile",
		"rtu, unit_id, pause_ms and register_map are for Modbus; remove them")
	l.Require(c.Touch == nil, "touch", "wire the sensor to GRBL's probe input, and write probe_pin: true")
	l.Require(c.OriginMM != nil, "origin_mm", "missing; give where the probe's tip is at the machine position 0, 0, 0")
	for _, mm := range cmp.Or(c.OriginMM, &[3]float64{}) {
		l.RequireRange("origin_mm", mm, -10_000, 10_000)
	}
	l.RequireRange("lost_steps_mm", c.LostStepsMM, 0.025, 0.3)
}

// checkFit makes sure that the profile's registers can express every move of this bench.
func (c Config) checkFit(p *regmap.Profile, l *problem.List) {
	for i, axis := range axisNames {
		for _, r := range []regmap.Register{p.Target.List()[i], p.Actual.List()[i]} {
			_, errMin := r.Encode(c.Workspace.Min[i], p.WordOrder)
			_, errMax := r.Encode(c.Workspace.Max[i], p.WordOrder)
			if err := cmp.Or(errMin, errMax); err != nil {
				l.Add("workspace_mm", "%s: %v; shrink the workspace or use a wider type", axis, err)
			}
			if r.Step() > c.ToleranceMM {
				l.Add("tolerance_mm", "%s register %d counts %s in steps of %g mm; use a finer scale", r.Table, r.Address, axis, r.Step())
			}
		}
	}
	if _, err := p.Speed.Encode(c.SpeedMMS, p.WordOrder); err != nil {
		l.Nest("speed_mm_s", err)
	}
}

func (c Config) profile() (*regmap.Profile, error) {
	var l problem.List
	switch {
	case c.RegisterMap != nil:
		l.Nest("register_map", c.RegisterMap.Validate())
	case c.Profile == igusName:
		return igusProfile()
	case filepath.Ext(c.Profile) != "":
		l.Add("profile", "the file %q was not loaded; write its content under register_map", c.Profile)
	default:
		l.Add("profile", "no profile %q is built in; give %s, %s or the path of a .yaml file", c.Profile, igusName, grblName)
	}
	return c.RegisterMap, l.Err()
}

func (c Config) endpoint() wire.Endpoint {
	if c.CountsSteps() {
		return c.At(c.Address, 115200)
	}
	return c.At(c.Address, 19200)
}

// IsRTU reports whether the robot speaks Modbus RTU.
func (c Config) IsRTU() bool { return !c.CountsSteps() && (c.RTU || !c.endpoint().IsTCP()) }

func (c Config) unitID() uint8 {
	if c.UnitID == nil {
		return 1
	}
	return *c.UnitID
}
