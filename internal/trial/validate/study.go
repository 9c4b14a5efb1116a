package validate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"sard/exposure"
	hilsim "sard/hil-sim"
	"sard/internal/input/campaign"
	"sard/record"
)

// study is one campaign: a radio for each field, in a position for each level.
type study struct {
	fields []field
	// levels are the true 1 g SAR under a flat shell, in W/kg.
	levels []float64
	// channels is 1 or 3.
	channels int
	// onHead puts the positions at the left and the right head in turn.
	onHead   bool
	rules    exposure.Rules
	strategy record.Strategy
	ideal    bool
	// high marks the study of the analytic fields above 6 GHz.
	high bool
	seed int
	// speed is bench seconds per second; 0 is as fast as possible.
	speed float64
	// keepRecords keeps the run's records in its result.
	keepRecords bool
}

// placedField is one field in one position.
type placedField struct {
	field
	phantom  string
	watts    float64
	offsetMM [2]float64
}

// testKey names a placedField as the campaign's tests do.
type testKey struct{ radio, position string }

const (
	maxOffsetMM = 5.0
	// powerDBm is too high for any frequency to be excluded. It is both the tune-up and the conducted power.
	powerDBm = 30.0
)

func (s study) String() string {
	bench := "noisy"
	if s.ideal {
		bench = "ideal"
	}
	return fmt.Sprintf("%s, %s, %s bench, seed %d", s.strategy, s.rules, bench, s.seed)
}

// layOut builds the campaign and its scene. The offsets depend on the seed, but not on the rules, strategy or bench, so that
// those can be compared.
func (s study) layOut() (*campaign.Campaign, *hilsim.Scene, map[testKey]placedField) {
	c := &campaign.Campaign{Rules: s.rules, Device: campaign.Device{Name: "Validation", Category: campaign.Handset, SizeMM: s.sizeMM()}}
	for i := range s.levels {
		c.Positions = append(c.Positions, s.position(i))
	}
	scene := &hilsim.Scene{Seed: int64(s.seed), Ideal: s.ideal}
	if slices.ContainsFunc(s.fields, func(f field) bool { return f.FreqMHz > usualProbeToMHz }) {
		scene.Bench.SensorOffsetMM = fineProbeOffsetMM
	}
	placed := map[testKey]placedField{}
	random := rand.New(rand.NewPCG(uint64(s.seed), 0))
	for i, f := range s.fields {
		radio := s.radio(fmt.Sprintf("radio %d", i+1), f.FreqMHz)
		c.Radios = append(c.Radios, radio)
		for k, position := range c.Positions {
			at := placedField{field: f, phantom: position.Phantom, watts: s.levels[k] / f.SAR1g}
			for a := range at.offsetMM {
				at.offsetMM[a] = maxOffsetMM * (2*random.Float64() - 1)
			}
			placed[testKey{radio.Name, position.Name}] = at
			scene.Sources = append(scene.Sources, hilsim.Source{
				Position: position.Name, Radio: radio.Name, Field: f.source, Watts: at.watts, OffsetMM: at.offsetMM,
			})
		}
	}
	return c, scene, placed
}

// sizeMM is that of a small phone, enlarged until no peak lies more than 10 mm outside it.
func (s study) sizeMM() [3]float64 {
	const outsideMM = 10
	size := [3]float64{120, 60, 8}
	for _, f := range s.fields {
		for a := range 2 {
			size[a] = max(size[a], 2*(math.Abs(f.Centre1gMM[a])-outsideMM), 2*(math.Abs(f.Centre10gMM[a])-outsideMM))
		}
	}
	return size
}

func (s study) position(i int) campaign.Position {
	p := campaign.Position{Name: fmt.Sprintf("position %d", i+1), Exposure: campaign.Body, Phantom: "flat", SeparationMM: 5}
	if s.onHead {
		p.Exposure, p.Phantom, p.Face, p.SeparationMM = campaign.Head, []string{leftHead, rightHead}[i%2], "cheek", 0
	}
	return p
}

// radio has one channel, or three in a band 2 % wide, as real ones roughly are.
func (s study) radio(name string, freqMHz float64) campaign.Radio {
	freqsMHz := []float64{freqMHz}
	if s.channels > 1 && freqMHz <= exposure.MaxSARFreqMHz {
		low, high := max(minMHz, math.Floor(0.99*freqMHz)), min(exposure.MaxSARFreqMHz, math.Ceil(1.01*freqMHz))
		freqsMHz = []float64{low, (low + high) / 2, high}
	}
	r := campaign.Radio{Name: name, BandMHz: [2]float64{freqsMHz[0], freqsMHz[len(freqsMHz)-1]}, TuneUpDBm: new(powerDBm)}
	for i, f := range freqsMHz {
		r.Channels = append(r.Channels, campaign.Channel{Channel: new(i + 1), FreqMHz: f, ConductedDBm: new(powerDBm)})
	}
	return r
}
