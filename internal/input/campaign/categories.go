package campaign

import (
	"cmp"
	"math"
	"slices"

	"sard/exposure"
)

// These add the positions of the categories that have more than a list of sides.

func (d *deriver) handset() {
	d.head()
	if d.campaign.Rules.Set().AllSidesClause != "" {
		d.handsetOnAllSides()
		return
	}
	d.body("KDB 447498 4.2.2", 5, twoFaces)
	hotspots := d.hotspots()
	diagonalMM, everyHandset := math.Hypot(d.device.SizeMM[0], d.device.SizeMM[1]), d.campaign.Rules.Set().HandsetLimbClause
	var limbs []*Requirement
	switch {
	case d.tec:
		limbs = d.limbIf(diagonalMM >= 150 || d.campaign.Population == exposure.Occupational, "", sixSides)
	case everyHandset != "":
		limbs = d.limbIf(true, everyHandset, sixSides)
	default:
		limbs = d.limbIf(diagonalMM > 160 || d.device.DisplayDiagonalMM > 150, "KDB 648474 D04", sixSides)
		for i := range min(len(limbs), len(hotspots)) {
			limbs[i].AfterHotspot = hotspots[i].Name
		}
	}
	for _, p := range limbs {
		p.NearAntennaOnly = true
	}
}

// handsetOnAllSides has no rule of 25 mm. Hotspot use is body use, but may have its own powers and sums.
func (d *deriver) handsetOnAllSides() {
	d.allSides(Body, 5, twoFaces)
	d.accessories()
	if d.device.Hotspot {
		d.allSides(Hotspot, 5, sixSides)
	}
	for _, p := range d.add(Limb, d.campaign.Rules.Set().HandsetLimbClause, 0, sixSides...) {
		p.Unconfirmed = []string{"the EU tests a handset's limb SAR on every side, at contact"}
	}
}

// allSides adds the six sides for the trunk, as far away as the rules allow at most. Those not in earlier are marked Later.
func (d *deriver) allSides(e Exposure, usualMM float64, earlier []string) []*Requirement {
	set := d.campaign.Rules.Set()
	added := d.add(e, set.AllSidesClause, min(*cmp.Or(d.device.BodySeparationMM, &usualMM), set.AllSidesMM), sixSides...)
	for _, p := range added {
		p.Later, p.Unconfirmed = !slices.Contains(earlier, p.Face), nil
	}
	return added
}

func (d *deriver) hotspots() []*Requirement {
	if !d.device.Hotspot {
		return nil
	}
	size, mm := d.device.SizeMM, 5.0
	if max(size[0], size[1]) >= 90 && min(size[0], size[1]) >= 50 && !d.tec {
		mm = 10
	}
	hotspots := d.add(Hotspot, "KDB 941225 D06", mm, sixSides...)
	for _, p := range hotspots {
		p.NearAntennaOnly = true
	}
	if !d.tec && mm == 5 {
		mark(hotspots, "KDB 941225 D06 tests hotspot use of a device under 9 × 5 cm at 5 mm")
	}
	return hotspots
}

func (d *deriver) tablet() {
	if d.tec {
		d.body("", 5, sixSides)
		d.limbIf(true, "", sixSides)
		return
	}
	// At contact, the limit for the trunk is stricter than that for limbs.
	backAndEdges := []string{"back", "left", "right", "top", "bottom"}
	if d.campaign.Rules.Set().AllSidesClause != "" {
		apart := d.allSides(Body, 0, backAndEdges)[0].SeparationMM > 0
		d.accessories()
		for _, p := range d.limbIf(apart, "the ICNIRP limit for limbs", sixSides) {
			p.Later = p.Face == "front"
		}
		return
	}
	bare := d.body("KDB 616217 D04", 0, backAndEdges)
	mark(bare, "KDB 616217 needs no test of a tablet's screen side")
	d.limbIf(bare[0].SeparationMM > 0, "KDB 447498 4.2.3", backAndEdges)
}

// laptop has its base on the lap, with the lid at 90 degrees. TEC's table for it is a tablet's.
func (d *deriver) laptop() {
	if d.tec || d.device.Convertible {
		d.tablet()
	}
	mark(d.add(Body, "KDB 616217 D04", 0, Base), "KDB 616217 tests a laptop with its lid at 90 degrees, and counts exclusion from the antenna")
	if d.campaign.Rules.Set().Region == exposure.Canada &&
		(len(d.device.Antennas) == 0 || slices.ContainsFunc(d.device.Antennas, func(a Antenna) bool { return a.LidHeightMM > 0 })) {
		mark(d.add(Body, "RSS-102, a bystander", 25, Lid), "RSS-102 tests antennas in a laptop's lid at 25 mm from its back")
	}
}

func (d *deriver) pttRadio() {
	if d.device.HeldToEar {
		d.head()
	}
	clause := "KDB 447498 6.1"
	if d.tec {
		clause = "TEC 13016 5 ii"
	}
	d.add(Face, clause, 25, "front")
	if len(d.device.Accessories) > 0 && !d.tec {
		d.accessories()
	} else {
		d.body("KDB 447498 6.1", 5, twoFaces)
	}
	d.limbIf(d.tec, "", []string{"back", "left", "right"})
}

// FollowsPTTSteps reports whether KDB 643646 holds for the device.
func (c *Campaign) FollowsPTTSteps() bool {
	return c.Device.Category == PTTRadio && c.Population == exposure.Occupational && c.Rules.IsFCC()
}
