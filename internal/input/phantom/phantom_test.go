package phantom

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sard/internal/base/geometry"

	"gonum.org/v1/gonum/spatial/r3"
)

var down = [3]float64{0, 0, 180}

func flatAt(name string, x float64) Config {
	return Config{Name: name, Shape: Flat, ReachMM: geometry.Rect{Min: [2]float64{-100, -100}, Max: [2]float64{100, 100}},
		TaughtMM: [3][3]float64{{x, 0, 50}, {x + 100, 0, 50}, {x, 100, 50}}}
}

func load(t *testing.T, dir string, tiltDeg float64, phantoms ...Config) *Cell {
	t.Helper()
	layout := Layout{TravelZMM: 250, MaxTiltDeg: tiltDeg, Phantoms: phantoms}
	if err := layout.Load(dir); err != nil {
		t.Fatal(err)
	}
	cell, err := NewCell(layout, Probe{1.25, 1}, down)
	if err != nil {
		t.Fatal(err)
	}
	return cell
}

// meshPhantom writes z = f(x, y) as an STL file whose frame is turned and shifted against the
// robot's, where the surface's origin then lies at (0, 0, 50).
func meshPhantom(t *testing.T, tiltDeg float64, f func(x, y float64) float64, extra ...r3.Triangle) *Cell {
	t.Helper()
	inMesh := func(p r3.Vec) [3]float64 { return [3]float64{p.Z + 7, p.X - 300, p.Y} }
	at := func(x, y float64) r3.Vec { return r3.Vec{X: x, Y: y, Z: f(x, y)} }
	mesh := extra
	for x := -60.0; x < 60; x++ {
		for y := -60.0; y < 60; y++ {
			mesh = append(mesh, r3.Triangle{at(x, y), at(x+1, y), at(x+1, y+1)}, r3.Triangle{at(x, y), at(x+1, y+1), at(x, y+1)})
		}
	}
	for i := range mesh {
		for j := range mesh[i] {
			mesh[i][j] = vec(inMesh(mesh[i][j]))
		}
	}
	var stl bytes.Buffer
	dir := t.TempDir()
	if err := WriteSTL(&stl, "solid, though binary", mesh); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "p.stl"), stl.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	c := Config{Name: "p", Shape: Mesh, STL: "p.stl", ReachMM: geometry.Rect{Min: [2]float64{-50, -50}, Max: [2]float64{50, 50}},
		OriginMM: inMesh(at(0, 0)), XTowardsMM: inMesh(at(40, 0))}
	for i, mark := range []r3.Vec{at(-40, -40), at(40, -40), at(0, 40)} {
		c.MarksMM[i], c.TaughtMM[i] = inMesh(mark), [3]float64{mark.X, mark.Y, mark.Z + 50}
	}
	return load(t, dir, tiltDeg, c)
}

func upright(x, y, z float64) geometry.Pose { return geometry.NewPose([3]float64{x, y, z}, down) }

func TestCheckCoversTheWholePath(t *testing.T) {
	cell := load(t, "", 0, flatAt("a", 0), flatAt("b", 230))
	for name, c := range map[string]struct {
		from, to geometry.Pose
		safe     bool
	}{
		"along the surface":       {upright(0, 0, 50.4), upright(90, 90, 50.4), true},
		"down from travel":        {upright(0, 0, 250), upright(0, 0, 50.4), true},
		"across at travel":        {upright(0, 0, 250), upright(500, 0, 250), true},
		"up out of the shell":     {upright(0, 0, 49), upright(0, 0, 250), true},
		"into the shell":          {upright(0, 0, 60), upright(0, 0, 50.1), false},
		"dragged along the shell": {upright(0, 0, 50), upright(5, 0, 60), false},
		"through two walls":       {upright(0, 0, 60), upright(230, 0, 60), false},
		"clipping a rim":          {upright(0, 0, 60), upright(230, 0, 250), false},
		"down beside a phantom":   {upright(115, 0, 250), upright(115, 0, 200), false},
		"leaning on a gantry":     {upright(0, 0, 60), geometry.NewPose([3]float64{1, 0, 60}, [3]float64{0, 20, 180}), false},
		"not a number":            {upright(0, 0, 60), upright(0, 0, math.NaN()), false},
	} {
		if err := cell.Check(c.from, c.to); (err == nil) != c.safe {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if route, err := cell.Route(upright(0, 0, 60), upright(230, 0, 60)); err != nil || route[1] != upright(230, 0, 250) {
		t.Errorf("between phantoms: %v, %v", route, err)
	}
}

func TestPosesOnASphere(t *testing.T) {
	const radius = 400.0
	cell := meshPhantom(t, 45, func(x, y float64) float64 { return radius - math.Sqrt(radius*radius-x*x-y*y) })
	p, centre := cell.phantoms[0], r3.Vec{Z: 50 + radius}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		point := [3]float64{90*rng.Float64() - 45, 90*rng.Float64() - 45, 1.4 + 30*rng.Float64()}
		pose := cell.PoseFor(p, point)
		toCentre := r3.Sub(centre, pose.Tip())
		if gap := radius - r3.Norm(toCentre); math.Abs(gap-(point[2]-1)) > 0.01 || angleDeg(axisOf(pose.AnglesDeg()), toCentre) > 0.3 {
			t.Fatalf("%v: the tip is %.3f mm from the sphere, at %v", point, gap, pose.AnglesDeg())
		}
		if back, off := cell.Sensors(p, pose); r3.Norm(r3.Sub(vec(back), vec(point))) > 0.01 || off > 0.1 {
			t.Fatalf("%v came back as %v, %.2f degrees off", point, back, off)
		}
	}
}

func TestRoutesClearABumpWithAnUprightProbe(t *testing.T) {
	bump := func(x, y float64) float64 { return 8*math.Exp(-(x*x+y*y)/400) - 8 }
	cell := meshPhantom(t, 0, bump)
	p := cell.phantoms[0]
	closest := cell.ClosestMM(p)
	rng := rand.New(rand.NewPCG(2, 2))
	at := upright(0, 0, 250)
	for range 100 {
		route, err := cell.Route(at, cell.PoseFor(p, [3]float64{90*rng.Float64() - 45, 90*rng.Float64() - 45, closest}))
		if err != nil {
			t.Fatal(err)
		}
		for _, next := range route {
			for part := 0.0; part <= 1; part += 0.005 {
				tip := along(at.Tip(), r3.Sub(next.Tip(), at.Tip()), part)
				for turn := 0.0; turn < 6.3; turn += 0.3 {
					if gap := tip.Z - 50 - bump(tip.X+1.25*math.Cos(turn), tip.Y+1.25*math.Sin(turn)); gap < 0.1 {
						t.Fatalf("the tip passes %.2f mm over the bump at %v", gap, tip)
					}
				}
			}
			at = next
		}
	}
}

func TestARibThinnerThanTheGridIsSeen(t *testing.T) {
	rib := r3.Triangle{{X: 10.4, Y: -55}, {X: 10.4, Y: 55}, {X: 10.4, Y: 0.5, Z: 6}}
	cell := meshPhantom(t, 0, func(float64, float64) float64 { return 0 }, rib)
	if err := cell.Check(upright(0, 0, 55), upright(20, 0, 55)); err == nil {
		t.Error("the path through the rib was allowed")
	}
}

func TestEveryPointOfTheHeadLikeSurfaceCanBeReached(t *testing.T) {
	cell := load(t, "", 45, Config{Name: "h", Shape: HeadLikeLeft, ReachMM: geometry.Rect{Min: [2]float64{-70, -65}, Max: [2]float64{175, 65}},
		TaughtMM: [3][3]float64{{0, 0, 50}, {100, 0, 75}, {0, 50, 62.5}}})
	p, at := cell.phantoms[0], upright(0, 0, 250)
	for x := -70.0; x <= 175; x += 35 {
		for y := -65.0; y <= 65; y += 26 {
			for _, depth := range []float64{cell.ClosestMM(p), 32} {
				to := cell.PoseFor(p, [3]float64{x, y, depth})
				if _, err := cell.Route(at, to); err != nil {
					t.Fatalf("(%g, %g, %g): %v", x, y, depth, err)
				}
				at = to
			}
		}
	}
}

func TestBadTeachingIsRefused(t *testing.T) {
	for want, change := range map[string]func(*Config){
		"upside down":     func(c *Config) { c.TaughtMM[1], c.TaughtMM[2] = c.TaughtMM[2], c.TaughtMM[1] },
		"on one line":     func(c *Config) { c.TaughtMM[2] = [3]float64{200, 1, 50} },
		"their marks are": func(c *Config) { c.Shape = HeadLikeLeft },
		`"flat"?`:         func(c *Config) { c.Shape = "flta" },
	} {
		c := flatAt("a", 0)
		change(&c)
		if err := c.Load(""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnOriginOffTheMeshIsRefused(t *testing.T) {
	var stl bytes.Buffer
	dir := t.TempDir()
	if err := errors.Join(WriteSTL(&stl, "", HeadLike(HeadLikeLeft)), os.WriteFile(filepath.Join(dir, "p.stl"), stl.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	marks := HeadLikeMarks(HeadLikeLeft)
	c := Config{Shape: Mesh, STL: "p.stl", ReachMM: geometry.Rect{Min: [2]float64{-50, -50}, Max: [2]float64{50, 50}},
		MarksMM: marks, TaughtMM: marks, OriginMM: [3]float64{0, 0, -2}, XTowardsMM: marks[1]}
	if err := c.Load(dir); err == nil || !strings.Contains(err.Error(), "+2.0 mm from this point") {
		t.Error(err)
	}
}

const textSTL = "solid s\r\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1e1 0 0\nVERTEX 0 10 -2.5\nendloop\nendfacet\nendsolid s\n"

func TestTextSTL(t *testing.T) {
	mesh, err := parseSTL([]byte(textSTL))
	if err != nil || len(mesh) != 1 || mesh[0] != (r3.Triangle{{}, {X: 10}, {Y: 10, Z: -2.5}}) {
		t.Errorf("got %v, %v", mesh, err)
	}
	if _, err := parseSTL([]byte(textSTL[:len(textSTL)-12])); err == nil {
		t.Error("a file that was cut short was accepted")
	}
}

func FuzzSTL(f *testing.F) {
	var stl bytes.Buffer
	_ = WriteSTL(&stl, "", []r3.Triangle{{{X: -50, Y: -50}, {X: 90, Y: -50}, {Y: 90, Z: 3}}})
	f.Add(stl.Bytes())
	f.Add([]byte(textSTL))
	f.Fuzz(func(t *testing.T, data []byte) {
		mesh, err := parseSTL(data)
		if err != nil {
			return
		}
		if heights, err := rasterise(mesh, geometry.Rect{Max: [2]float64{4, 4}}); err == nil {
			if g, err := heights.grid(); err != nil || math.IsNaN(g.height(2, 2)) {
				t.Errorf("an accepted mesh has no surface: %v", err)
			}
		}
	})
}
