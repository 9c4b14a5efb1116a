package fieldtest

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/spatial/r3"
)

// element is a short piece of current in the air; at.Z is negative.
type element struct {
	at, along r3.Vec
	current   complex128
}

// Wires is a seeded field of one or two wire antennas near the liquid: straight, bent or closed,
// turned and tilted, 5 to 17 mm away. It solves Maxwell's equations for their currents, so it
// has the shapes and decays of real near fields: sharp, skewed and with several lobes.
func Wires(seed uint64, freqMHz float64) Case {
	random := rand.New(rand.NewPCG(seed, 1))
	var elements []element
	for range 1 + random.IntN(2) {
		elements = append(elements, antenna(random, freqMHz)...)
	}
	f := radiate(elements, freqMHz).spline()
	return Integrated(fmt.Sprintf("wires-%d at %g MHz", seed, freqMHz), f, freqMHz, [2]float64{100, 80}).Scaled(1)
}

func antenna(random *rand.Rand, freqMHz float64) []element {
	const pieces = 24
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*random.Float64() }
	// A wire much shorter than half a wave stands for a loaded or meandered antenna.
	length := min(between(25, 80), between(0.3, 0.55)*299792/freqMHz)
	kind, heading, rise := random.IntN(4), between(0, 2*math.Pi), between(0, 0.2)
	at := r3.Vec{Z: -5 - 12*math.Pow(random.Float64(), 1.5)}
	phase := cmplx.Rect(between(0.6, 1), between(0, 2*math.Pi))
	var elements []element
	var middle r3.Vec
	for i := range pieces {
		s := (float64(i) + 0.5) / pieces
		current := math.Sin(math.Pi * s)
		switch {
		case kind == 1 && i == pieces/3:
			heading += math.Pi / 2
		case kind == 2:
			heading, current, rise = heading+2*math.Pi/pieces, 1, 0
		case kind == 3:
			current = math.Sin(math.Pi * math.Pow(s, 0.6))
		}
		along := r3.Scale(length/pieces, r3.Vec{X: math.Cos(heading), Y: math.Sin(heading), Z: -rise})
		elements = append(elements, element{r3.Add(at, r3.Scale(0.5, along)), along, phase * complex(current, 0)})
		at = r3.Add(at, along)
		middle = r3.Add(middle, r3.Scale(1.0/pieces, at))
	}
	shift := r3.Vec{X: between(-25, 25) - middle.X, Y: between(-12, 12) - middle.Y}
	for i := range elements {
		elements[i].at = r3.Add(elements[i].at, shift)
	}
	return elements
}

const (
	nodes, nodeMM   = 96, 2.0
	layers, layerMM = 19, 2.0
)

// radiate expands the currents in plane waves, passes each into the liquid by Fresnel's
// equations, and adds them up on a grid.
func radiate(elements []element, freqMHz float64) table {
	permittivity, conductivity := Liquid(freqMHz)
	epsilon := complex(permittivity, -conductivity/(2*math.Pi*freqMHz*1e6*8.854e-12))
	k0 := complex(2*math.Pi*freqMHz/299792.458, 0)
	fft := fourier.NewCmplxFFT(nodes)
	var waves [3][nodes * nodes]complex128
	var perLayer [nodes * nodes]complex128
	for i := range perLayer {
		// The half-step keeps every wave off the normal, where its two polarisations are undefined.
		kx, ky := 2*math.Pi*(fft.Freq(i/nodes)+0.5/nodes)/nodeMM, 2*math.Pi*fft.Freq(i%nodes)/nodeMM
		kt, cos, sin := complex(math.Hypot(kx, ky), 0), kx/math.Hypot(kx, ky), ky/math.Hypot(kx, ky)
		air, liquid := -1i*cmplx.Sqrt(kt*kt-k0*k0), -1i*cmplx.Sqrt(kt*kt-epsilon*k0*k0)
		var te, tm complex128
		for _, e := range elements {
			j := e.current * cmplx.Exp(1i*(complex(kx*(e.at.X+nodes*nodeMM/2)+ky*(e.at.Y+nodes*nodeMM/2), 0)+air*complex(e.at.Z, 0)))
			te += j * complex(cos*e.along.Y-sin*e.along.X, 0)
			tm += j * (air*complex(cos*e.along.X+sin*e.along.Y, 0) - kt*complex(e.along.Z, 0))
		}
		te, tm = te/(air+liquid), tm/(k0*k0*(epsilon*air+liquid))
		waves[0][i] = liquid*tm*complex(cos, 0) - te*complex(sin, 0)
		waves[1][i] = liquid*tm*complex(sin, 0) + te*complex(cos, 0)
		waves[2][i], perLayer[i] = -kt*tm, cmplx.Exp(-1i*liquid*layerMM)
	}
	t := table{
		origin: [3]float64{-nodes * nodeMM / 2, -nodes * nodeMM / 2, 0}, step: [3]float64{nodeMM, nodeMM, layerMM},
		n: [3]int{nodes, nodes, layers}, sar: make([]float64, nodes*nodes*layers),
	}
	for k := range layers {
		for c := range waves {
			for i, e := range transform(fft, waves[c]) {
				t.sar[i*layers+k] += real(e)*real(e) + imag(e)*imag(e)
				waves[c][i] *= perLayer[i]
			}
		}
	}
	return t
}

func transform(fft *fourier.CmplxFFT, v [nodes * nodes]complex128) [nodes * nodes]complex128 {
	for range 2 {
		var turned [nodes * nodes]complex128
		for i := range nodes {
			row := v[i*nodes : (i+1)*nodes]
			for j, e := range fft.Coefficients(row, row) {
				turned[j*nodes+i] = e
			}
		}
		v = turned
	}
	return v
}

// Frequencies spread over the range of the rules, with one or more in each column of their table.
var Frequencies = []float64{835, 1900, 2450, 5800, 150, 3500, 1450, 2900, 4500, 450, 30, 1750}

// Family lists count fields of Wires from a first seed on, at each of the Frequencies in turn.
func Family(first uint64, count int) []Case {
	cases := make([]Case, count)
	for i := range cases {
		cases[i] = Wires(first+uint64(i), Frequencies[i%len(Frequencies)])
	}
	return cases
}
