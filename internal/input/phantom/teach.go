package phantom

import (
	"math"

	"sard/internal/base/geometry"

	"gonum.org/v1/gonum/spatial/r3"
)

// MaxResidualMM is the largest error in the height of the shell at which scans still clear it.
const MaxResidualMM = GapMM - clearanceMM

// TouchProbe is an upright probe that finds the surface.
type TouchProbe struct {
	TipRadiusMM float64
	// GapMM is between the tip and the shell at the moment when the surface is found.
	GapMM float64
}

// riseMM is the height of the tip's centre over the shell when the surface is found. On a slope the tip's edge touches first.
func (f TouchProbe) riseMM(normal r3.Vec) float64 {
	return (f.GapMM + f.TipRadiusMM*math.Hypot(normal.X, normal.Y)) / normal.Z
}

// IsTaught is false while taught_mm holds only zeros.
func (c *Config) IsTaught() bool { return c.TaughtMM != [3][3]float64{} }

// Teach places the phantom by where the tip was, in the robot's frame, as it found each of the three points.
func (c *Config) Teach(dir string, f TouchProbe, tipsMM [3][3]float64) error {
	c.TaughtMM = tipsMM
	normals := [3]r3.Vec{up, up, up}
	if c.Shape != Flat && spread(triangle(tipsMM)) >= minSpreadMM {
		mesh, err := c.mesh(dir)
		if err != nil {
			return err
		}
		transform(mesh, c.meshToRobot())
		for i, tip := range tipsMM {
			normals[i] = normalAt(mesh, tip[0], tip[1])
		}
	}
	for i := range c.TaughtMM {
		c.TaughtMM[i][2] -= f.riseMM(normals[i])
		for axis, mm := range c.TaughtMM[i] {
			c.TaughtMM[i][axis] = math.Round(mm*100) / 100
		}
	}
	return c.Load(dir)
}

// normalAt treats the very edge of a mesh as level. That puts the surface too high, which is the safe side.
func normalAt(mesh []r3.Triangle, x, y float64) r3.Vec {
	const aroundMM = 2
	heights, err := rasterise(mesh, geometry.Around([2]float64{x, y}, aroundMM))
	if err != nil {
		return up
	}
	g, err := heights.grid()
	if err != nil {
		return up
	}
	return g.normal(x, y)
}

// CheckPoints are four places spread over the reach of a loaded phantom. Each is where, in the robot's
// frame, the tip should be as it finds the surface.
func (c *Config) CheckPoints(f TouchProbe) ([][3]float64, error) {
	p, err := newPhantom(*c)
	if err != nil {
		return nil, err
	}
	var tips [][3]float64
	for _, part := range [][2]float64{{0.25, 0.25}, {0.75, 0.25}, {0.75, 0.75}, {0.25, 0.75}} {
		x, y := p.Reach.At(part[0], part[1])
		shell := p.frame.toRobot(p.At(x, y, 0))
		tips = append(tips, [3]float64{shell.X, shell.Y, shell.Z + f.riseMM(p.frame.rotateToRobot(p.Normal(x, y)))})
	}
	return tips, nil
}
