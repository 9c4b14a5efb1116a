package plan

import (
	"math"

	"sard/exposure"
)

// byHotspot decides a phablet's limb test by the hotspot tests of that side, in any mode and scaled to full power.
func (s *series) byHotspot() exposure.Decision {
	place := s.position.near.afterHotspot
	if place == nil {
		return exposure.Decision{}
	}
	h := s.hotspot(place)
	d := s.position.condition.Further(exposure.LimbAfterHotspot, h.worst, h.excessDB)
	switch {
	case d.Need == exposure.Required:
		return d
	case h.waiting:
		return s.position.condition.Further(exposure.LimbAfterHotspot, exposure.Trial{Name: place.Position}, 0)
	case !h.worst.Tested:
		return exposure.Decision{}
	case s.bound > 0:
		return d
	}
	atOwnPower := exposure.Trial{Name: place.Position + ", at this mode's power,", Tested: true, SAR: h.perMW * ratioOf(s.family.SpecifiedDBm)}
	if own := s.position.condition.Further(exposure.LimbAfterHotspot, atOwnPower, 0); own.Need == exposure.Required {
		return own
	}
	s.bound, s.boundFacts = s.position.condition.LimbBound(atOwnPower.SAR)
	return d
}

// hotspotResults sums up a radio's hotspot tests on one side, in one part of its band.
type hotspotResults struct {
	// worst has the highest SAR once it is scaled to full power, by excessDB.
	worst    exposure.Trial
	excessDB float64
	// perMW is the highest SAR for each milliwatt of specified power.
	perMW   float64
	waiting bool
}

func (s *series) hotspot(place *position) (h hotspotResults) {
	h.worst.Name = place.Position
	for _, o := range s.family.radio.seriesFor(place) {
		if o.family.part != s.family.part {
			continue
		}
		trial, excessDB := trialOf(place.Position, o), o.family.fullPowerDB()
		if !trial.Tested && o.bound > 0 {
			trial.Tested, trial.SAR = true, o.bound
		}
		if trial.SAR*ratioOf(excessDB) > h.worst.SAR*ratioOf(h.excessDB) {
			h.worst, h.excessDB = trial, excessDB
		}
		h.waiting, h.perMW = h.waiting || o.unscanned() > 0, max(h.perMW, trial.SAR/ratioOf(o.family.SpecifiedDBm))
	}
	return h
}

// fullPowerDB is how far the family's highest tune-up limit in any state lies above that in its own.
func (f *family) fullPowerDB() float64 {
	own, full := math.Inf(-1), math.Inf(-1)
	for _, c := range f.carriers {
		own, full = max(own, c.signal.TuneUpDBm), max(full, c.setting.FullPowerDBm)
	}
	return max(0, full-own)
}
