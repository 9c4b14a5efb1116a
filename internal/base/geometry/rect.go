package geometry

// Rect is a range of x and y.
type Rect struct {
	Min [2]float64 `json:"min" required:"true"`
	Max [2]float64 `json:"max" required:"true"`
}

// Centred is the rectangle of a size about a centre.
func Centred(centre, size [2]float64) Rect {
	return Rect{[2]float64{centre[0] - size[0]/2, centre[1] - size[1]/2}, [2]float64{centre[0] + size[0]/2, centre[1] + size[1]/2}}
}

// Around is the square that reaches half from the centre.
func Around(centre [2]float64, half float64) Rect { return Rect{centre, centre}.Grown(half) }

// Grown is r with a margin on every side.
func (r Rect) Grown(margin float64) Rect {
	return Rect{[2]float64{r.Min[0] - margin, r.Min[1] - margin}, [2]float64{r.Max[0] + margin, r.Max[1] + margin}}
}

// Union is the smallest rectangle that holds r and s.
func (r Rect) Union(s Rect) Rect {
	for a := range 2 {
		r.Min[a], r.Max[a] = min(r.Min[a], s.Min[a]), max(r.Max[a], s.Max[a])
	}
	return r
}

// With is the smallest rectangle that holds r and p.
func (r Rect) With(p [2]float64) Rect { return r.Union(Rect{p, p}) }

// Clipped is the part of r within s.
func (r Rect) Clipped(s Rect) Rect { return Rect{s.Nearest(r.Min), s.Nearest(r.Max)} }

// Nearest is the point of r closest to p.
func (r Rect) Nearest(p [2]float64) [2]float64 {
	return [2]float64{max(r.Min[0], min(r.Max[0], p[0])), max(r.Min[1], min(r.Max[1], p[1]))}
}

// Has reports whether p lies in r.
func (r Rect) Has(p [2]float64) bool { return r.Nearest(p) == p }

// Holds reports whether s lies in r.
func (r Rect) Holds(s Rect) bool { return r.Has(s.Min) && r.Has(s.Max) }

// Size is the length of r along an axis.
func (r Rect) Size(axis int) float64 { return r.Max[axis] - r.Min[axis] }

// Centre is the middle of r.
func (r Rect) Centre() [2]float64 {
	return [2]float64{(r.Min[0] + r.Max[0]) / 2, (r.Min[1] + r.Max[1]) / 2}
}

// At is the place that lies the given parts of the way from Min to Max.
func (r Rect) At(partX, partY float64) (x, y float64) {
	return r.Min[0] + partX*r.Size(0), r.Min[1] + partY*r.Size(1)
}
