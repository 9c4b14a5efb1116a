package plan

import (
	"fmt"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/campaign"
)

var (
	twoFaces = []string{"front", "back"}
	sixSides = []string{"front", "back", "left", "right", "top", "bottom"}
)

// deriver collects the positions that the rules require of a device.
type deriver struct {
	campaign *campaign.Campaign
	device   *campaign.Device
	tec      bool
	spots    []*spot
	err      error
}

// tecTables numbers the categories as TEC 13016 4.2.1 does.
var tecTables = map[campaign.Category]string{
	campaign.Handset: "i", campaign.Tablet: "ii", campaign.PTTRadio: "ii", campaign.Dongle: "iii", campaign.Module: "iii",
	campaign.BodyWorn: "iv", campaign.Watch: "iv", campaign.HeadWorn: "v", campaign.Other: "vi",
}

func deriveSpots(c *campaign.Campaign) ([]*spot, error) {
	d := deriver{campaign: c, device: &c.Device, tec: c.Rules == exposure.TEC13016}
	switch c.Device.Category {
	case campaign.Handset:
		d.handset()
	case campaign.Tablet:
		d.tablet()
	case campaign.Dongle:
		d.body("KDB 447498 5.2.3", 5, 5, 15, sixSides[:5])
	case campaign.Module:
		d.body("KDB 447498 5.2.2", 5, 5, 25, sixSides)
	case campaign.BodyWorn:
		d.body("KDB 447498 4.2.2", 5, 5, 5, twoFaces)
		d.limbIf(d.tec, "", twoFaces)
	case campaign.HeadWorn:
		d.add(campaign.Head, "KDB 447498 4.2.1", 0, "back")
		if d.tec {
			d.body("", 5, 5, 5, twoFaces)
		}
	case campaign.Other:
		d.body("KDB 447498 6.5", 5, 25, 25, sixSides)
		d.limbIf(true, "KDB 447498 4.2.3", sixSides)
	case campaign.Watch:
		d.add(campaign.Face, "KDB 447498 6.2", 10, "front")
		if d.tec {
			d.body("", 5, 5, 5, twoFaces)
		}
		d.limbIf(true, "KDB 447498 6.2", []string{"back"})
	case campaign.PTTRadio:
		d.pttRadio()
	case campaign.Implant:
		d.add(campaign.Body, "KDB 447498 4.2.4", 0, "back")[0].unmeasurable =
			"an implant that is not excluded needs a numerical simulation or a set-up agreed with the regulator; list positions to measure one"
	}
	return alikeTogether(d.spots), d.err
}

// alikeTogether puts each position after an earlier one with the same set-up, so that the device stays put.
func alikeTogether(spots []*spot) (ordered []*spot) {
	for _, s := range spots {
		at := len(ordered)
		for i, earlier := range ordered {
			setUp := earlier.Placement
			if setUp.Position = s.Position; setUp == s.Placement {
				at = i + 1
			}
		}
		ordered = slices.Insert(ordered, at, s)
	}
	return ordered
}

// add appends flat-phantom positions. kdbClause is their ground under any rules but TEC's own tables.
func (d *deriver) add(e campaign.Exposure, kdbClause string, mm float64, faces ...string) (added []*spot) {
	clause := kdbClause
	if table, covered := tecTables[d.device.Category]; d.tec && covered && e != campaign.Face {
		clause = "TEC 13016 4.2.1 " + table
		if d.campaign.Population == exposure.Occupational {
			clause, mm = "TEC 13016 4.2.2", 0
		}
	}
	for _, face := range faces {
		name := face
		if isEdge(face) {
			name += " edge"
		}
		if e != campaign.Body {
			name = string(e) + " " + name
		}
		s := newSpot(d.campaign, campaign.Position{Name: name, Exposure: e, Face: face, SeparationMM: mm}, clause)
		if !d.campaign.Rules.CitesKDB() {
			s.unconfirmed = []string{string(d.campaign.Rules) + " accepts the test positions of the FCC's KDB procedures"}
		}
		added = append(added, s)
	}
	d.spots = append(d.spots, added...)
	return added
}

func mark(spots []*spot, fact string) {
	for _, s := range spots {
		s.unconfirmed = append(s.unconfirmed, fact)
	}
}

func (d *deriver) head() {
	for _, side := range []string{"left", "right"} {
		for _, face := range []string{"cheek", "tilt"} {
			at := campaign.Position{Name: side + " " + face, Phantom: side + "-head", Face: face}
			d.add(campaign.Head, "KDB 447498 4.2.1", 0, face)[0].Placement = newSpot(d.campaign, at, "").Placement
		}
	}
}

// body adds the body tests of the bare device, at the campaign's distance or else usualMM, and
// then those with accessories. The last two distances are the most that TEC and KDB allow.
func (d *deriver) body(kdbClause string, usualMM, tecMM, kdbMM float64, faces []string) []*spot {
	mostMM := kdbMM
	if d.tec {
		mostMM = tecMM
	} else if d.campaign.Rules == exposure.RSS102Issue6 && d.device.Category == campaign.Handset {
		mostMM = 10
	}
	if mm := d.device.BodySeparationMM; mm != nil {
		if usualMM = *mm; usualMM > mostMM {
			d.err = fmt.Errorf("device.body_separation_mm: %s allows a %s at most %g mm; give that or less", d.campaign.Rules, d.device.Category, mostMM)
		}
	}
	bare := d.add(campaign.Body, kdbClause, usualMM, faces...)
	d.accessories()
	return bare
}

// accessories adds the nearest accessory without metal, and the nearest with each metal part.
func (d *deriver) accessories() {
	for i, a := range d.device.Accessories {
		standsFor := func(o campaign.Accessory) bool { return o.Metal == a.Metal && o.SeparationMM <= a.SeparationMM }
		if slices.ContainsFunc(d.device.Accessories[:i], standsFor) ||
			slices.ContainsFunc(d.device.Accessories[i+1:], func(o campaign.Accessory) bool { return standsFor(o) && o.SeparationMM < a.SeparationMM }) {
			continue
		}
		s := d.add(campaign.Body, "KDB 447498 4.2.2", 0, "back")[0]
		if s.Position, s.Accessory, s.SeparationMM = "back with "+a.Name, a.Name, a.SeparationMM; d.tec {
			s.clause = "TEC 13016 5 iv to vi"
		}
	}
}

func (d *deriver) limbIf(needed bool, kdbClause string, faces []string) []*spot {
	if !needed {
		return nil
	}
	return d.add(campaign.Limb, kdbClause, 0, faces...)
}

func (d *deriver) handset() {
	d.head()
	d.body("KDB 447498 4.2.2", 5, 5, 25, twoFaces)
	hotspots := d.hotspots()
	diagonalMM, rules := math.Hypot(d.device.SizeMM[0], d.device.SizeMM[1]), d.campaign.Rules
	phablet := diagonalMM > 160 || d.device.DisplayDiagonalMM > 150
	var limbs []*spot
	switch {
	case d.tec:
		limbs = d.limbIf(diagonalMM >= 150 || d.campaign.Population == exposure.Occupational, "", sixSides)
	case rules == exposure.RSS102Issue6:
		limbs = d.limbIf(true, "RSS-102 Issue 6, the hand during calls", sixSides)
	case rules == exposure.ICNIRP:
		limbs = d.limbIf(true, "the ICNIRP limit for limbs", sixSides)
	default:
		limbs = d.limbIf(phablet, "KDB 648474 D04", sixSides)
		mark(d.spots, "KDB 648474 D04 asks for limb tests from an overall diagonal of 16 cm or a display of 15 cm")
		for i := range min(len(limbs), len(hotspots)) {
			limbs[i].afterHotspot = hotspots[i]
		}
	}
	for _, s := range limbs {
		s.nearAntennaOnly = true
	}
}

func (d *deriver) hotspots() []*spot {
	if !d.device.Hotspot {
		return nil
	}
	size, mm := d.device.SizeMM, 5.0
	if max(size[0], size[1]) >= 90 && min(size[0], size[1]) >= 50 && !d.tec {
		mm = 10
	}
	spots := d.add(campaign.Hotspot, "KDB 941225 D06", mm, sixSides...)
	for _, s := range spots {
		s.nearAntennaOnly = true
	}
	if !d.tec {
		mark(spots, "KDB 941225 D06 tests hotspot use at 10 mm, and devices under 9 × 5 cm at 5 mm")
	}
	return spots
}

func (d *deriver) tablet() {
	if d.tec {
		d.body("", 5, 25, 25, sixSides)
		d.limbIf(true, "", sixSides)
		return
	}
	// At contact, the limit for the trunk is stricter than that for limbs.
	bare := d.body("KDB 447498 4.1 5)", 0, 25, 25, sixSides[1:])
	mark(bare, "KDB 616217 tests a tablet's back and edges at contact")
	d.limbIf(bare[0].SeparationMM > 0, "KDB 447498 4.2.3", sixSides[1:])
}

func (d *deriver) pttRadio() {
	if d.device.HeldToEar {
		d.head()
	}
	clause := "KDB 447498 6.1"
	if d.tec {
		clause = "TEC 13016 5 ii"
	}
	d.add(campaign.Face, clause, 25, "front")
	if len(d.device.Accessories) > 0 && !d.tec {
		d.accessories()
	} else {
		d.body("KDB 447498 6.1", 5, 25, 10, twoFaces)
	}
	d.limbIf(d.tec, "", sixSides[1:4])
}
