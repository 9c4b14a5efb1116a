package phantom

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/internal/base/geometry"
	"sard/internal/base/problem"
)

const (
	// GapMM is what scans leave between the probe and the shell.
	GapMM = 0.4
	// headroomMM is the least height of travel over any surface; a zoom needs most of it.
	headroomMM = 50
	// maxOffNormalDeg is the widest angle between the probe and the normal that any rule allows.
	maxOffNormalDeg = 30
)

// Layout is the part of the bench file that describes the phantoms and how the robot travels between them.
type Layout struct {
	// TravelZMM is a height in the robot's frame at which the probe's tip clears everything.
	TravelZMM float64 `json:"travel_z_mm" required:"true"`
	// MaxTiltDeg is how far the probe may lean to follow a curved surface; 0 for a gantry.
	// Leaning needs a robot whose A, B and C turn about z, y and x, with 0, 0, 180 straight down.
	MaxTiltDeg float64  `json:"max_tilt_deg,omitempty"`
	Phantoms   []Config `json:"phantoms" required:"true"`
}

// Load checks the layout, and works out the curved surfaces.
func (l *Layout) Load(dir string) error {
	var faults problem.List
	faults.Require(l.MaxTiltDeg >= 0 && l.MaxTiltDeg <= 60, "max_tilt_deg", "must be from 0 to 60")
	if len(l.Phantoms) == 0 || len(l.Phantoms) > 8 {
		faults.Add("phantoms", "list 1 to 8 phantoms")
		return faults
	}
	seen := map[string]bool{}
	for i := range l.Phantoms {
		c, key := &l.Phantoms[i], problem.Index("phantoms", i)
		faults.Require(!seen[c.Name], key+".name", "two phantoms are named %q; rename one", c.Name)
		seen[c.Name] = true
		if err := c.Load(dir); err != nil || !c.IsTaught() {
			faults.Nest(key, err)
		} else if p, err := newPhantom(*c); err != nil {
			faults.Nest(key, err)
		} else if l.TravelZMM < p.topZ+headroomMM {
			faults.Add("travel_z_mm", "phantom %q reaches z %.0f; travel at least %d mm above that, and above every rim",
				c.Name, p.topZ, headroomMM)
		}
	}
	return faults.Err()
}

// Probe is the shape of the probe's end.
type Probe struct{ TipRadiusMM, SensorOffsetMM float64 }

// Cell is the phantoms of a bench together with the probe that moves among them.
type Cell struct {
	phantoms   []*Phantom
	untaught   []string
	travelZ    float64
	maxTiltDeg float64
	probe      Probe
	downDeg    [3]float64
}

// NewCell places a loaded layout. downDeg are the angles at which the probe points straight down.
func NewCell(l Layout, probe Probe, downDeg [3]float64) (*Cell, error) {
	c := &Cell{travelZ: l.TravelZMM, maxTiltDeg: l.MaxTiltDeg, probe: probe, downDeg: downDeg}
	for _, config := range l.Phantoms {
		if !config.IsTaught() {
			c.untaught = append(c.untaught, config.Name)
			continue
		}
		p, err := newPhantom(config)
		if err != nil {
			return nil, err
		}
		c.phantoms = append(c.phantoms, p)
	}
	return c, nil
}

// Phantom finds a phantom by name.
func (c *Cell) Phantom(name string) (*Phantom, error) {
	if slices.Contains(c.untaught, name) {
		return nil, fmt.Errorf("phantom %q is not taught yet; run `sard bench teach --phantom %[1]s --jog --write`", name)
	}
	names := slices.Clone(c.untaught)
	for _, p := range c.phantoms {
		if p.Name == name {
			return p, nil
		}
		names = append(names, p.Name)
	}
	return nil, fmt.Errorf("the bench has no phantom %q; add it to the bench file, or %s", name, problem.Suggest(name, names))
}

// ClosestMM is the least depth at which the sensors can be put anywhere in the phantom.
// A probe that cannot lean to the normal must stand further off, or the edge of its tip would touch.
func (c *Cell) ClosestMM(p *Phantom) float64 {
	sin, cos := math.Sincos(min(max(0, p.slopeDeg-c.maxTiltDeg), maxOffNormalDeg) * degree)
	lowest := max(c.probe.SensorOffsetMM, c.probe.SensorOffsetMM*cos+c.probe.TipRadiusMM*sin)
	return math.Round((GapMM+lowest)*100) / 100
}

// PoseFor puts the sensors at a point of a scan, the probe leaning as near to the normal as it may.
func (c *Cell) PoseFor(p *Phantom, point [3]float64) geometry.Pose {
	axis, angles := up, c.downDeg
	if c.maxTiltDeg > 0 {
		axis = p.frame.rotateToRobot(p.Normal(point[0], point[1]))
		if angleDeg(axis, up) > c.maxTiltDeg {
			axis = r3.Rotate(up, c.maxTiltDeg*degree, r3.Cross(up, axis))
		}
		angles = anglesOf(axis, c.downDeg[0])
	}
	tip := along(p.frame.toRobot(p.At(point[0], point[1], point[2])), axis, -c.probe.SensorOffsetMM)
	return geometry.NewPose([3]float64{tip.X, tip.Y, tip.Z}, angles)
}

// Sensors is the inverse of PoseFor. It also gives the angle between the probe and the normal.
func (c *Cell) Sensors(p *Phantom, pose geometry.Pose) (point [3]float64, offNormalDeg float64) {
	axis := c.axis(pose)
	x, y, depth := p.Locate(p.frame.fromRobot(along(pose.Tip(), axis, c.probe.SensorOffsetMM)))
	return [3]float64{x, y, depth}, angleDeg(p.frame.rotateFromRobot(axis), p.Normal(x, y))
}

// axis runs from the tip up the probe.
func (c *Cell) axis(pose geometry.Pose) r3.Vec {
	if c.maxTiltDeg == 0 {
		return up
	}
	return axisOf(pose.AnglesDeg())
}
