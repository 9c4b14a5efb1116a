package field

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func within(t *testing.T, what string, got, want, percent float64) {
	t.Helper()
	if off := 100 * (got/want - 1); !(math.Abs(off) <= percent) {
		t.Errorf("%s is %.5g, %+.3f %% from %.5g", what, got, off, want)
	}
}

func TestReferencesHaveTheirPublishedAverages(t *testing.T) {
	for _, r := range References {
		within(t, r.Name+" 1 g", r.At.Peak(Side1g), r.SAR1g, 0.02)
		within(t, r.Name+" 10 g", r.At.Peak(Side10g), r.SAR10g, 0.02)
	}
}

func TestGridsHaveTheSolversAverages(t *testing.T) {
	const dir = "../../../testdata/fields"
	var truths map[string]struct {
		SAR1g     float64    `json:"sar_1g"`
		SAR10g    float64    `json:"sar_10g"`
		Centre10g [2]float64 `json:"centre_10g_mm"`
	}
	data, err := os.ReadFile(filepath.Join(dir, "truth.json"))
	if err == nil {
		err = json.Unmarshal(data, &truths)
	}
	if err != nil || len(truths) == 0 {
		t.Fatal(err)
	}
	for name, truth := range truths {
		grid, err := Load(filepath.Join(dir, name+".csv.gz"))
		if err != nil {
			t.Fatal(err)
		}
		within(t, name+" 1 g", grid.Peak1g(), truth.SAR1g, 0.1)
		within(t, name+" 10 g", grid.At.Cube(truth.Centre10g[0], truth.Centre10g[1], Side10g), truth.SAR10g, 0.1)
	}
}

// The spline runs through the logarithm, in which a Gaussian is a parabola and so exact.
func TestAGridIsExactOnAGaussianAndFallsBeyondIt(t *testing.T) {
	gaussian := func(x, y, z float64) float64 { return math.Exp(-x*x/200 - y*y/90 + x*y/400 - z/7) }
	var text strings.Builder
	text.WriteString("\ufeff" + gridHeader + "\r\n")
	for z := 8.0; z >= 0; z -= 2 {
		for x := -20.0; x <= 20; x += 5 {
			for y := -9.0; y <= 9; y += 6 {
				fmt.Fprintf(&text, "%g, %g, %g, %g\r\n", x, y, z, gaussian(x, y, z))
			}
		}
	}
	path := filepath.Join(t.TempDir(), "grid.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	grid, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range [][3]float64{{1.3, -2.2, 0.7}, {-19, 8, 7.9}, {0, 0, 30}} {
		within(t, fmt.Sprint(p), grid.At(p[0], p[1], p[2]), gaussian(p[0], p[1], p[2]), 1e-6)
	}
	if far := grid.At(300, -200, 0); !(far < 1e-9) {
		t.Errorf("far beyond the grid the field is %g", far)
	}
}

func TestDipolesMeetTheirTargets(t *testing.T) {
	for _, target := range [][3]float64{{300, 2.85, 1.94}, {835, 9.56, 6.22}, {2450, 51.4, 23.8}, {3700, 67.4, 24.2}, {5800, 78.0, 21.9}} {
		dipole := Dipole(target[0])
		within(t, fmt.Sprint(target[0], " MHz, 1 g"), dipole.Cube(0, 0, Side1g), target[1], 0.01)
		within(t, fmt.Sprint(target[0], " MHz, 10 g"), dipole.Cube(0, 0, Side10g), target[2], 0.01)
	}
}

// The field's penetration depth, from the textbook's attenuation constant, is twice that of SAR.
func TestDecayIsAPlaneWaves(t *testing.T) {
	const omega, permittivity, conductivity = 2 * math.Pi * 900e6, 41.4 * 8.854e-12, 0.97
	alpha := omega * math.Sqrt(4e-7*math.Pi*permittivity/2*(math.Hypot(1, conductivity/(omega*permittivity))-1))
	within(t, "the decay at 900 MHz", DecayMM(900), 1000/alpha/2, 0.1)
}
