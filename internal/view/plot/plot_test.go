package plot

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"image"
	"image/png"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"sard/internal/base/geometry"

	"github.com/google/go-cmp/cmp"
)

func hotspot(x, y float64) float64 {
	u, v := (x-22)/18, (y-11)/12
	return 2 * math.Exp(-(u*u+v*v)/2)
}

func onGrid(step float64) (readings []geometry.Sample) {
	for x := -75.0; x <= 75; x += step {
		for y := -45.0; y <= 45; y += step {
			readings = append(readings, geometry.Sample{X: x, Y: y, SAR: hotspot(x, y)})
		}
	}
	return readings
}

func TestSurfaceFollowsTheFieldBetweenReadings(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	scattered := onGrid(30)
	for range 25 {
		x, y := 22+50*(random.Float64()-0.5), 11+40*(random.Float64()-0.5)
		scattered = append(scattered, geometry.Sample{X: x, Y: y, SAR: hotspot(x, y)})
	}
	for name, c := range map[string]struct {
		readings []geometry.Sample
		share    float64
	}{"area scan": {onGrid(15), 0.03}, "zoom scan": {onGrid(5), 0.01}, "screening": {scattered, 0.1}} {
		const width, height = 150, 90
		worst := 0.0
		for i, sar := range newSurface(c.readings, readBounds(c.readings)).raster(width, height) {
			worst = max(worst, math.Abs(sar-hotspot(float64(i%width)-74.5, float64(i/width)-44.5))/2)
		}
		if worst > c.share {
			t.Errorf("%s: the picture is up to %.1f %% of the peak from the field", name, 100*worst)
		}
	}
}

type drawing struct {
	Images []struct {
		Href string `xml:"href,attr"`
	} `xml:"image"`
}

func parse(t *testing.T, svg string) (d drawing) {
	t.Helper()
	if err := xml.Unmarshal([]byte(svg), &d); err != nil || strings.Contains(svg, "NaN ") || strings.Contains(svg, "Inf ") {
		t.Fatalf("not a drawing (%v): %s", err, svg)
	}
	return d
}

func TestHeatMapIsBrightestAtThePeakWithYUpwards(t *testing.T) {
	_, encoded, _ := strings.Cut(parse(t, HeatMap{Readings: onGrid(15)}.SVG(680, 380)).Images[0].Href, ",")
	data, _ := base64.StdEncoding.DecodeString(encoded)
	decoded, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	size := decoded.Bounds().Size()
	shade := func(x, y float64) uint8 {
		return decoded.(*image.Paletted).ColorIndexAt(int((x+75)/150*float64(size.X)), int((45-y)/90*float64(size.Y)))
	}
	if shade(22, 11) != shades-1 || shade(22, -11) > shades/3 || shade(-22, 11) > shades/10 {
		t.Errorf("shades %d at the peak, %d and %d at its mirror images", shade(22, 11), shade(22, -11), shade(-22, 11))
	}
}

func TestScansWithNoExtentOrNoSignalAreDrawn(t *testing.T) {
	for _, readings := range [][]geometry.Sample{{{}}, {{SAR: -1}, {Y: 15, SAR: -2}}, {{X: -280, SAR: 1e6}, {X: 280, SAR: 1e-9}}} {
		parse(t, HeatMap{Description: `"<&`, Readings: readings}.SVG(340, 260))
		parse(t, Curve{XLabel: "<", Points: [][2]float64{{0, readings[0].SAR}}}.SVG(340, 260))
	}
}

func TestTicksAreRound(t *testing.T) {
	var labels []string
	for _, tick := range append(ticks(-46, 46, 5), ticks(0, 0.0031, 3)...) {
		labels = append(labels, tick.label)
	}
	if diff := cmp.Diff([]string{"−40", "−20", "0", "20", "40", "0.000", "0.001", "0.002", "0.003"}, labels); diff != "" {
		t.Error(diff)
	}
}
