package phantom

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"sard/internal/base/geometry"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// maxNodes limits each side of the grid, so that a surface takes about 70 KiB of a record at most.
	maxNodes  = 160
	heightLSB = 0.005
	// ridgeMM is how far the mesh may rise above the grid before the grid is raised to meet it.
	ridgeMM = 0.05
	maxWork = 200_000_000
)

// Heights is a surface as seen from above, on a square grid. For a shell with two faces, that is the inner one.
type Heights struct {
	CornerMM [3]float64 `json:"corner_mm"`
	StepMM   float64    `json:"step_mm"`
	Columns  int        `json:"columns"`
	// Steps holds little-endian 16-bit heights in units of 0.005 mm above the corner, row by row.
	Steps []byte `json:"steps"`
}

// grid is Heights ready for use.
type grid struct {
	x0, y0, step  float64
	columns, rows int
	z             []float64
}

func (h *Heights) grid() (*grid, error) {
	if h == nil || h.Columns < 3 || h.Columns > len(h.Steps)/6 || h.StepMM <= 0 {
		return nil, errors.New("its surface is missing")
	}
	g := &grid{x0: h.CornerMM[0], y0: h.CornerMM[1], step: h.StepMM, columns: h.Columns, rows: len(h.Steps) / 2 / h.Columns}
	g.z = make([]float64, g.columns*g.rows)
	for i := range g.z {
		g.z[i] = h.CornerMM[2] + heightLSB*float64(binary.LittleEndian.Uint16(h.Steps[2*i:]))
	}
	return g, nil
}

// cell returns the first node of the cell nearest to x, y, and the place within it.
func (g *grid) cell(x, y float64) (node int, u, v float64) {
	u, v = (x-g.x0)/g.step, (y-g.y0)/g.step
	i, j := min(max(int(u), 0), g.columns-2), min(max(int(v), 0), g.rows-2)
	return j*g.columns + i, u - float64(i), v - float64(j)
}

func (g *grid) height(x, y float64) float64 {
	n, u, v := g.cell(x, y)
	return (1-v)*((1-u)*g.z[n]+u*g.z[n+1]) + v*((1-u)*g.z[n+g.columns]+u*g.z[n+g.columns+1])
}

// normal takes differences over two cells, which smooths the mesh's facets.
func (g *grid) normal(x, y float64) r3.Vec {
	return r3.Unit(r3.Vec{
		X: g.height(x-g.step, y) - g.height(x+g.step, y),
		Y: g.height(x, y-g.step) - g.height(x, y+g.step),
		Z: 2 * g.step,
	})
}

// rasterise takes the highest part of the mesh over each node of a grid that covers area.
func rasterise(mesh []r3.Triangle, area geometry.Rect) (*Heights, error) {
	width, length := area.Size(0), area.Size(1)
	g := &grid{x0: area.Min[0], y0: area.Min[1], step: max(1, max(width, length)/(maxNodes-1))}
	g.columns, g.rows = int(math.Ceil(width/g.step))+1, int(math.Ceil(length/g.step))+1
	g.z = slices.Repeat([]float64{math.Inf(-1)}, g.columns*g.rows)
	work := 0
	for _, t := range mesh {
		work += g.raiseToFacet(t)
		if work > maxWork {
			return nil, errors.New("the mesh has too many overlapping triangles; export the inner surface alone")
		}
	}
	if n := slices.Index(g.z, math.Inf(-1)); n >= 0 {
		return nil, fmt.Errorf("the mesh has no surface at x %.0f, y %.0f mm; keep the reach %g mm inside the mesh, and close its holes",
			g.x0+float64(n%g.columns)*g.step, g.y0+float64(n/g.columns)*g.step, reachSlackMM+math.Ceil(g.step))
	}
	for _, t := range mesh {
		for i := range t {
			work += g.raiseToEdge(t[i], t[(i+1)%3], area)
			if work > maxWork {
				return nil, errors.New("the mesh has too many long edges; export the inner surface alone")
			}
		}
	}
	return g.encode()
}

// raiseToFacet raises the nodes under t to its height, and returns how many nodes it looked at.
func (g *grid) raiseToFacet(t r3.Triangle) int {
	a, b := r3.Sub(t[1], t[0]), r3.Sub(t[2], t[0])
	area := a.X*b.Y - a.Y*b.X
	if math.Abs(area) < 1e-12 {
		return 1
	}
	span := func(low, high, origin float64, nodes int) (int, int) {
		return int(max(0, math.Floor((low-origin)/g.step))), int(min(float64(nodes-1), math.Ceil((high-origin)/g.step)))
	}
	i0, i1 := span(min(t[0].X, t[1].X, t[2].X), max(t[0].X, t[1].X, t[2].X), g.x0, g.columns)
	j0, j1 := span(min(t[0].Y, t[1].Y, t[2].Y), max(t[0].Y, t[1].Y, t[2].Y), g.y0, g.rows)
	for j := j0; j <= j1; j++ {
		for i := i0; i <= i1; i++ {
			x, y := g.x0+float64(i)*g.step-t[0].X, g.y0+float64(j)*g.step-t[0].Y
			u, v := (x*b.Y-y*b.X)/area, (a.X*y-a.Y*x)/area
			const seam = 1e-6
			if n := j*g.columns + i; u >= -seam && v >= -seam && u+v <= 1+seam {
				g.z[n] = max(g.z[n], t[0].Z+u*a.Z+v*b.Z)
			}
		}
	}
	return max(1, i1-i0+1) * max(1, j1-j0+1)
}

// raiseToEdge raises the grid over any spike or rib that lies between its nodes, and returns how many steps it took.
func (g *grid) raiseToEdge(from, to r3.Vec, area geometry.Rect) int {
	steps := 1 + int(2*math.Hypot(to.X-from.X, to.Y-from.Y)/g.step)
	for s := range steps + 1 {
		p := along(from, r3.Sub(to, from), float64(s)/float64(steps))
		if !area.Has([2]float64{p.X, p.Y}) {
			continue
		}
		if excess := p.Z - g.height(p.X, p.Y); excess > ridgeMM {
			n, _, _ := g.cell(p.X, p.Y)
			for _, corner := range [...]int{n, n + 1, n + g.columns, n + g.columns + 1} {
				g.z[corner] += excess
			}
		}
	}
	return steps
}

func (g *grid) encode() (*Heights, error) {
	lowest, highest := slices.Min(g.z), slices.Max(g.z)
	if highest-lowest > math.MaxUint16*heightLSB {
		return nil, fmt.Errorf("the surface rises %.0f mm within the reach; keep the reach off the walls", highest-lowest)
	}
	h := &Heights{CornerMM: [3]float64{g.x0, g.y0, lowest}, StepMM: g.step, Columns: g.columns}
	for _, z := range g.z {
		h.Steps = binary.LittleEndian.AppendUint16(h.Steps, uint16(math.Round((z-lowest)/heightLSB)))
	}
	return h, nil
}
