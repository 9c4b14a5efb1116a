// Package fieldtest supplies tests with SAR fields whose averages are known. It shares no maths
// with the code that it tests.
package fieldtest

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// Func is the SAR, in W/kg, at a point given in millimetres.
type Func func(x, y, z float64) float64

// Case is a field with its true peak averages.
type Case struct {
	Name          string
	SAR           Func
	FreqMHz       float64
	OutlineMM     [2]float64
	SAR1g, SAR10g float64
	Centre1gMM    [2]float64
}

// Scaled is the same field with the given 1 g SAR.
func (c Case) Scaled(sar1g float64) Case {
	f, k := c.SAR, sar1g/c.SAR1g
	c.SAR, c.SAR1g, c.SAR10g = func(x, y, z float64) float64 { return k * f(x, y, z) }, sar1g, k*c.SAR10g
	return c
}

// Shifted is the same field moved along the surface.
func (c Case) Shifted(dx, dy float64) Case {
	f := c.SAR
	c.SAR = func(x, y, z float64) float64 { return f(x-dx, y-dy, z) }
	c.Centre1gMM = [2]float64{c.Centre1gMM[0] + dx, c.Centre1gMM[1] + dy}
	return c
}

// Integrated makes a case of a field whose peaks lie within 20 mm of the outline, by direct integration.
func Integrated(name string, f Func, freqMHz float64, outlineMM [2]float64) Case {
	c := Case{Name: name, SAR: f, FreqMHz: freqMHz, OutlineMM: outlineMM}
	c.SAR1g, c.Centre1gMM = peakMean(f, 10, outlineMM)
	c.SAR10g, _ = peakMean(f, 10*math.Cbrt(10), outlineMM)
	return c
}

func cubeMeans(f Func, side float64, order int) func(x, y float64) float64 {
	at, weight := make([]float64, order), make([]float64, order)
	quad.Legendre{}.FixedLocations(at, weight, 0, 1)
	return func(x, y float64) float64 {
		sum := 0.0
		for i, u := range at {
			for j, v := range at {
				for k, w := range at {
					sum += weight[i] * weight[j] * weight[k] * f(x+side*(u-0.5), y+side*(v-0.5), side*w)
				}
			}
		}
		return sum
	}
}

// peakMean climbs from every high local maximum of a rough survey.
func peakMean(f Func, side float64, outlineMM [2]float64) (best float64, centre [2]float64) {
	const step = 4.0
	rough, fine := cubeMeans(f, side, 3), cubeMeans(f, side, 8)
	nx, ny := int((outlineMM[0]/2+20)/step), int((outlineMM[1]/2+20)/step)
	survey, top := map[[2]int]float64{}, 0.0
	for i := -nx; i <= nx; i++ {
		for j := -ny; j <= ny; j++ {
			survey[[2]int{i, j}] = rough(float64(i)*step, float64(j)*step)
			top = max(top, survey[[2]int{i, j}])
		}
	}
	for i := -nx; i <= nx; i++ {
		for j := -ny; j <= ny; j++ {
			v := survey[[2]int{i, j}]
			if v < 0.75*top || v < max(survey[[2]int{i - 1, j}], survey[[2]int{i + 1, j}], survey[[2]int{i, j - 1}], survey[[2]int{i, j + 1}]) {
				continue
			}
			if v, at := Climb(fine, [2]float64{float64(i) * step, float64(j) * step}, 0.1); v > best {
				best, centre = v, at
			}
		}
	}
	return best, centre
}

// Climb finds the maximum of f nearest to a start, to within a last step.
func Climb(f func(x, y float64) float64, at [2]float64, last float64) (float64, [2]float64) {
	best := f(at[0], at[1])
	for step := 2.0; step > last; {
		from := at
		for _, d := range [][2]float64{{step, 0}, {-step, 0}, {0, step}, {0, -step}} {
			if v := f(from[0]+d[0], from[1]+d[1]); v > best {
				best, at = v, [2]float64{from[0] + d[0], from[1] + d[1]}
			}
		}
		if at == from {
			step /= 2
		}
	}
	return best, at
}

// Liquid is the target permittivity and conductivity of head liquid.
func Liquid(freqMHz float64) (permittivity, conductivitySM float64) {
	targets := [][3]float64{
		{30, 55, 0.75}, {150, 52.3, 0.76}, {450, 43.5, 0.87}, {835, 41.5, 0.90}, {900, 41.5, 0.97}, {1450, 40.5, 1.2},
		{1800, 40, 1.4}, {2000, 40, 1.4}, {2450, 39.2, 1.8}, {3000, 38.5, 2.4}, {5800, 35.3, 5.27}, {6000, 35.1, 5.48},
	}
	i := 1
	for i < len(targets)-1 && targets[i][0] < freqMHz {
		i++
	}
	lo, hi := targets[i-1], targets[i]
	t := (freqMHz - lo[0]) / (hi[0] - lo[0])
	return lo[1] + t*(hi[1]-lo[1]), lo[2] + t*(hi[2]-lo[2])
}

// Analytic lists five closed-form fields, with averages that were integrated elsewhere. They hold
// at any frequency.
func Analytic(freqMHz float64) []Case {
	const a = 20.0
	bell := func(u, right, left float64) float64 {
		if u < 0 {
			right = left
		}
		return math.Exp(-u * u / (2 * right * right))
	}
	cos2 := func(angle float64) float64 { return math.Pow(math.Cos(min(math.Abs(angle), math.Pi/2)), 2) }
	cases := []Case{
		{Name: "broad", SAR1g: 0.8812, SAR10g: 0.7586, SAR: func(x, y, z float64) float64 {
			return math.Exp(-z/(2*a)) * cos2(math.Pi*math.Hypot(x, y)/(10*a))
		}},
		{Name: "skewed", SAR1g: 0.7916, SAR10g: 0.4945, SAR: func(x, y, z float64) float64 {
			return 1.2 * bell(x, 19.6, 21.9) * bell(y, 15.5, 17.2) * math.Exp(-z/11.9)
		}},
		{Name: "twin", SAR1g: 0.7969, SAR10g: 0.5047, Centre1gMM: [2]float64{-30, 0}, SAR: func(x, y, z float64) float64 {
			return (1.2*bell(x+30.235, 22.6, 22)*bell(y, 19.7, 15.5) + bell(x-30.235, 19.4, 17.9)*bell(y, 19.6, 24.2)) * math.Exp(-z/11.9)
		}},
		{Name: "shouldered", SAR1g: 1.7956, SAR10g: 1.3752, SAR: func(x, y, z float64) float64 {
			return math.Exp(-z/a) * a * a / (a*a + x*x) * (3 - math.Exp(-2*z/a)) * cos2(math.Pi*y/(6*a))
		}},
		{Name: "steep", SAR1g: 3.0486, SAR10g: 1.3851, SAR: func(x, y, z float64) float64 {
			return a * a / (a*a/4 + x*x + y*y) * (math.Exp(-2*z/a) + a*a/(2*(a+2*z)*(a+2*z)))
		}},
	}
	for i := range cases {
		cases[i].FreqMHz, cases[i].OutlineMM = freqMHz, [2]float64{120, 60}
	}
	return cases
}
