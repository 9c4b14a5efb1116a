package phantom

import "gonum.org/v1/gonum/spatial/r3"

// headLikeHeight is a bowl with the ear at its lowest point, x running towards the mouth, and a
// twist that tells left from right. Its radii of 200 and 100 mm are like a cheek's.
func headLikeHeight(shape Shape, x, y float64) float64 {
	twist := x * y / 1500
	if shape == HeadLikeRight {
		twist = -twist
	}
	return x*x/400 + y*y/200 + twist
}

// HeadLikeMarks are the three points by which a head-like surface is taught.
func HeadLikeMarks(shape Shape) [3][3]float64 {
	return [3][3]float64{{0, 0, 0}, {100, 0, headLikeHeight(shape, 100, 0)}, {0, 50, headLikeHeight(shape, 0, 50)}}
}

// HeadLike returns the generated inner surface of one side of a head. It is not the SAM phantom.
func HeadLike(shape Shape) []r3.Triangle {
	const step = 2.0
	corner := func(x, y float64) r3.Vec { return r3.Vec{X: x, Y: y, Z: headLikeHeight(shape, x, y)} }
	mesh := make([]r3.Triangle, 0, 2*290*180/(step*step))
	for x := -90.0; x < 200; x += step {
		for y := -90.0; y < 90; y += step {
			a, b, c, d := corner(x, y), corner(x+step, y), corner(x+step, y+step), corner(x, y+step)
			mesh = append(mesh, r3.Triangle{a, b, c}, r3.Triangle{a, c, d})
		}
	}
	return mesh
}
