package procedure

import (
	"math/rand/v2"
	"testing"

	"sard/record"
)

func volumeScans(parts []lobe, freqsMHz []float64) (scans []VolumeScan, grid Request) {
	var specs []Spec
	var peaks []record.Point
	for i, l := range parts {
		c := plain()
		c.FreqMHz = freqsMHz[i]
		specs, peaks = append(specs, specFor(c, Smart)), append(peaks, record.Point{l.x, l.y})
	}
	grid = VolumeRequest(specs, peaks)
	for i, l := range parts {
		var o trialRun
		bench{sar: sumOf(l), noise: 1}.read(specs[i], grid, rand.New(rand.NewPCG(uint64(i), 1)), &o)
		scans = append(scans, VolumeScan{Spec: specs[i], Samples: o.scans[0].Samples, Scale: 1})
	}
	return scans, grid
}

func TestVolumesAreScaledAndSummedBeforeTheyAreAveraged(t *testing.T) {
	low, high := lobe{-8, 0, 1, 14, 18}, lobe{9, 4, 2, 7, 3.5}
	scans, request := volumeScans([]lobe{low, high}, []float64{835, 5800})
	scans[1].Scale, high.sar = 1.5, 1.5*high.sar
	trialRun{Measurement: SumVolumes(scans)}.mustStand(t, lobes("the sum", 835, low, high), 1)

	// The steps are those of 5800 MHz, and the depth that of 835 MHz.
	if g, full := gridOf(request.Points); !full || max(g.step(0), g.step(1)) > 4 || g.depths[1]-g.depths[0] > 2 || g.depths[len(g.depths)-1] < 31.4 {
		t.Errorf("the grid is %v", g)
	}
}

func TestABadVolumeScanVoidsTheSum(t *testing.T) {
	part := lobe{0, 0, 1, 14, 12}
	for want, spoil := range map[string]func(*VolumeScan){
		codeUnsteady: func(s *VolumeScan) { s.Alone1g = 1.2 * lobes("alone", 1900, part).SAR1g },
		codeBadData:  func(s *VolumeScan) { s.Samples = s.Samples[:4] },
		codeNoSignal: func(s *VolumeScan) {
			for i := range s.Samples {
				s.Samples[i].SAR = 0
			}
		},
		codeCubeAtEdge: func(s *VolumeScan) {
			for i, at := range s.Samples {
				s.Samples[i].SAR = sumOf(part)(at.X-12, at.Y, at.Z)
			}
		},
	} {
		scans, _ := volumeScans([]lobe{part}, []float64{1900})
		spoil(&scans[0])
		if o := (trialRun{Measurement: SumVolumes(scans)}); o.voidedBy() != want {
			t.Errorf("the findings are %v, want %s", o.Findings, want)
		}
	}
}
