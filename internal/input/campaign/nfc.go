package campaign

import (
	"slices"

	"sard/exposure"
	"sard/internal/base/problem"
)

// IsNFC reports whether the radio is tested only for limbs, and with no conducted power.
func (r *Radio) IsNFC() bool { return r.Technology == exposure.NFC }

func (c *Campaign) hasNFC() bool {
	return slices.ContainsFunc(c.Radios, func(r Radio) bool { return r.IsNFC() })
}

// WithNFCAtLimbs returns the campaign, or a copy in which NFC has the exposures that it has by default.
func (c *Campaign) WithNFCAtLimbs() *Campaign {
	if !c.hasNFC() {
		return c
	}
	filled := *c
	filled.Radios = slices.Clone(c.Radios)
	for i := range filled.Radios {
		if r := &filled.Radios[i]; r.IsNFC() && len(r.Exposures) == 0 {
			r.Exposures = []Exposure{Limb}
		}
	}
	return &filled
}

// nfc adds limb positions for NFC alone, where the device has none otherwise.
func (d *deriver) nfc() {
	if !d.campaign.hasNFC() || slices.ContainsFunc(d.positions, func(p *Requirement) bool { return p.Exposure == Limb }) {
		return
	}
	for _, p := range d.add(Limb, "NFC, in the hand", 0, sixSides...) {
		p.NearAntennaOnly, p.OnlyNFC = true, true
	}
}

func (r *Radio) validateNFC(l *problem.List) {
	if !r.IsNFC() {
		return
	}
	l.Require(r.TuneUpDBm == nil && len(r.Powers)+len(r.Modes) == 0 && !slices.ContainsFunc(r.Channels, Channel.hasPower), "technology",
		"nfc is tested as it transmits, with no powers or modes; remove those, or use technology: generic")
	l.Require(r.MPEDistanceMM == 0, "mpe_distance_mm", "nfc is used at contact; remove the key")
}
