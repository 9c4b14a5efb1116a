package validate

import (
	"fmt"

	"gonum.org/v1/gonum/integrate/quad"

	"sard/exposure"
)

// The simulator's usual probe gets near enough to the shell only up to usualProbeToMHz.
const usualProbeToMHz, fineProbeOffsetMM = 7800, 0.5

var highMHz = []float64{6500, 10_000, 7125, 9000, 8000}

func (f field) isHigh() bool { return f.FreqMHz > exposure.MaxSARFreqMHz }

// highAnalytic lists the built-in fields at frequencies above 6 GHz.
func highAnalytic(seed int) []field {
	fields := analytic(seed)
	for i := range fields {
		fields[i].FreqMHz, fields[i].SAR8g = highMHz[(seed-1+i)%len(highMHz)], peak8g(fields[i].at)
	}
	return fields
}

// peak8g integrates a built-in field over a cube of 20 mm, and climbs to the highest from near each of its peaks.
func peak8g(at func(x, y, z float64) float64) (highest float64) {
	const sideMM, order = 20, 10
	nodes, weights := make([]float64, order), make([]float64, order)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	mean := func(p [2]float64) (sum float64) {
		for i, u := range nodes {
			for j, v := range nodes {
				for k, w := range nodes {
					sum += weights[i] * weights[j] * weights[k] * at(p[0]+sideMM*(u-0.5), p[1]+sideMM*(v-0.5), sideMM*w)
				}
			}
		}
		return sum
	}
	for _, p := range [][2]float64{{-30, 0}, {0, 0}, {30, 0}} {
		best := mean(p)
		for stepMM := 2.0; stepMM > 0.1; {
			from := p
			for _, d := range [][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
				next := [2]float64{from[0] + stepMM*d[0], from[1] + stepMM*d[1]}
				if value := mean(next); value > best {
					best, p = value, next
				}
			}
			if p == from {
				stepMM /= 2
			}
		}
		highest = max(highest, best)
	}
	return highest
}

// error8g is that of the absorbed power density too.
func (t test) error8g() float64 { return percentOff(t.SAR8g, t.watts*t.truth.SAR8g) }

func highTable(results []*result) Table {
	table := Table{Title: "Above 6 GHz, ideal bench, at random offsets: worst error, %", Columns: []string{"1 g", "8 g", "10 g"}}
	for _, strategy := range gridStrategies {
		all := testsOf(results, func(s study) bool { return s.ideal && s.strategy == strategy }).where(test.isHigh)
		for _, f := range results[0].fields {
			if ts := all.where(func(t test) bool { return t.source == f.source }); len(ts) > 0 {
				table.add(fmt.Sprintf("%s, %s", strategy, f.name), len(ts), atMost(idealPercent),
					ts.worst(test.error1g), ts.worst(test.error8g), ts.worst(test.error10g))
			}
		}
	}
	return table
}
