package campaign

import (
	"cmp"
	"math"
	"slices"

	"sard/exposure"
)

// Requirement is a test position, with the ground for it.
type Requirement struct {
	Position
	Clause      string
	Unconfirmed []string
	// FarthestMM is the most separation at which a listed position stands for this one.
	FarthestMM float64
	// NearAntennaOnly spares the radios whose antenna is far from this side.
	NearAntennaOnly bool
	// OnlyNFC spares every other radio.
	OnlyNFC bool
	// AfterHotspot names the position whose results may stand for this one's.
	AfterHotspot string
	// Unmeasurable says why the bench cannot make the test, if it cannot.
	Unmeasurable string
	// Later is set if an earlier release did not ask for it, so that its runs may lack it.
	Later bool
}

// ListedClause is the ground for a position of the campaign's own.
const ListedClause = "listed in the campaign"

// TestPositions are the positions that the campaign lists or else those required, in the order of testing.
func (c *Campaign) TestPositions() []Requirement {
	if len(c.Positions) == 0 {
		return c.RequiredPositions()
	}
	listed := make([]Requirement, len(c.Positions))
	for i, p := range c.Positions {
		listed[i] = Requirement{Position: p, Clause: ListedClause}
	}
	return listed
}

// RequiredPositions are those that the rules require of the device. In each exposure condition the
// likely worst comes first.
func (c *Campaign) RequiredPositions() []Requirement {
	d := deriver{campaign: c, device: &c.Device, tec: c.Rules.Set().TECPositions}
	switch c.Device.Category {
	case Handset:
		d.handset()
	case Tablet:
		d.tablet()
	case Laptop:
		d.laptop()
	case Dongle:
		// The bottom is the plug.
		d.body("KDB 447498 5.2.3", 5, []string{"back", "front", "left", "right", "top"})
	case Module:
		d.body("KDB 447498 5.2.2", 5, sixSides)
	case BodyWorn:
		d.body("KDB 447498 4.2.2", 5, twoFaces)
		d.limbIf(d.tec, "", twoFaces)
	case HeadWorn:
		d.add(Head, "KDB 447498 4.2.1", 0, "back")
		if d.tec {
			d.body("", 5, twoFaces)
		}
	case Other:
		d.body("KDB 447498 6.5", 5, sixSides)
		d.limbIf(true, "KDB 447498 4.2.3", sixSides)
	case Watch:
		d.add(Face, "KDB 447498 6.2", 10, "front")
		if d.tec {
			d.body("", 5, twoFaces)
		}
		d.limbIf(true, "KDB 447498 6.2", []string{"back"})
	case PTTRadio:
		d.pttRadio()
	case Implant:
		d.add(Body, "KDB 447498 4.2.4", 0, "back")[0].Unmeasurable =
			"an implant that is not excluded needs a numerical simulation or a set-up agreed with the regulator; list positions to measure one"
	}
	d.nfc()
	return alikeTogether(d.positions)
}

// categoryRules give a category its table in TEC 13016 4.2.1, and the most distance from the body
// that TEC and the KDB procedures allow it.
var categoryRules = map[Category]struct {
	tecTable     string
	tecMM, kdbMM float64
}{
	Handset: {"i", 5, 25}, Tablet: {"ii", 25, 25}, Laptop: {"ii", 25, 25}, PTTRadio: {"ii", 25, 10},
	Dongle: {"iii", 5, 15}, Module: {"iii", 5, 25},
	BodyWorn: {"iv", 5, 5}, Watch: {"iv", 5, 5}, HeadWorn: {"v", 5, 5}, Other: {"vi", 25, 25},
}

func (c *Campaign) maxBodySeparationMM() float64 {
	switch rules := categoryRules[c.Device.Category]; {
	case c.Rules.Set().TECPositions:
		return rules.tecMM
	case c.Device.Category == Handset:
		return cmp.Or(c.Rules.Set().HandsetBodyMM, rules.kdbMM)
	default:
		return rules.kdbMM
	}
}

// The back comes first, since antennas tend to lie nearer to it.
var (
	twoFaces = []string{"back", "front"}
	sixSides = []string{"back", "front", "left", "right", "top", "bottom"}
)

// deriver collects the positions that the rules require of a device.
type deriver struct {
	campaign  *Campaign
	device    *Device
	tec       bool
	positions []*Requirement
}

// alikeTogether puts each position after an earlier one with the same set-up, so that the device stays put.
func alikeTogether(positions []*Requirement) (ordered []Requirement) {
	for _, p := range positions {
		at := len(ordered)
		for i, earlier := range ordered {
			earlier.Name, earlier.Exposure = p.Name, p.Exposure
			if earlier.Position == p.Position {
				at = i + 1
			}
		}
		ordered = slices.Insert(ordered, at, *p)
	}
	return ordered
}

// add appends flat-phantom positions, those nearest to an antenna first. kdbClause is their ground
// under any rules but TEC's own tables.
func (d *deriver) add(e Exposure, kdbClause string, mm float64, faces ...string) (added []*Requirement) {
	clause := kdbClause
	if table := categoryRules[d.device.Category].tecTable; d.tec && table != "" && e != Face {
		clause = "TEC 13016 4.2.1 " + table
		if d.campaign.Population == exposure.Occupational {
			clause, mm = "TEC 13016 4.2.2", 0
		}
	}
	for _, face := range slices.SortedStableFunc(slices.Values(faces), d.nearerFirst) {
		p := &Requirement{Position: Position{Name: face, Exposure: e, Face: face, SeparationMM: mm}, Clause: clause}
		if p.IsEdge() {
			p.Name += " edge"
		}
		if e != Body {
			p.Name = string(e) + " " + p.Name
		}
		if set := d.campaign.Rules.Set(); !set.CitesKDB && !set.AcceptsKDBSteps {
			p.Unconfirmed = []string{string(d.campaign.Rules) + " accepts the test positions of the FCC's KDB procedures"}
		}
		added = append(added, p)
	}
	d.positions = append(d.positions, added...)
	return added
}

func (d *deriver) nearerFirst(a, b string) int {
	nearestMM := func(face string) float64 {
		mm := math.Inf(1)
		for i := range d.device.Antennas {
			mm = min(mm, d.device.GapMM(&d.device.Antennas[i], face))
		}
		return mm
	}
	return cmp.Compare(nearestMM(a), nearestMM(b))
}

func mark(positions []*Requirement, fact string) {
	for _, p := range positions {
		p.Unconfirmed = append(p.Unconfirmed, fact)
	}
}

func (d *deriver) head() {
	for _, side := range []string{"left", "right"} {
		for _, face := range []string{"cheek", "tilt"} {
			p := d.add(Head, "KDB 447498 4.2.1", 0, face)[0]
			p.Name, p.Phantom = side+" "+face, side+"-head"
		}
	}
}

// body adds the body tests of the bare device, at the campaign's distance or else usualMM, and
// then those with accessories.
func (d *deriver) body(kdbClause string, usualMM float64, faces []string) []*Requirement {
	declared := d.device.BodySeparationMM
	bare := d.add(Body, kdbClause, *cmp.Or(declared, &usualMM), faces...)
	// Here the distance is the maker's choice.
	if declared == nil && (d.tec && d.campaign.Population != exposure.Occupational || !d.tec && d.device.Category == Handset) {
		for _, p := range bare {
			p.FarthestMM = d.campaign.maxBodySeparationMM()
		}
	}
	d.accessories()
	return bare
}

// accessories adds the nearest accessory without metal, and the nearest with each metal part. KDB 643646 wants them all.
func (d *deriver) accessories() {
	for i, a := range d.device.Accessories {
		standsFor := func(o Accessory) bool { return o.Metal == a.Metal && o.SeparationMM <= a.SeparationMM }
		spared := slices.ContainsFunc(d.device.Accessories[:i], standsFor) ||
			slices.ContainsFunc(d.device.Accessories[i+1:], func(o Accessory) bool { return standsFor(o) && o.SeparationMM < a.SeparationMM })
		if spared && !d.campaign.FollowsPTTSteps() {
			continue
		}
		p := d.add(Body, "KDB 447498 4.2.2", 0, "back")[0]
		p.Name, p.Accessory, p.SeparationMM, p.Later = "back with "+a.Name, a.Name, a.SeparationMM, spared
		if spared {
			p.Clause = "KDB 643646"
		}
		if d.tec {
			p.Clause = "TEC 13016 5 iv to vi"
		}
	}
}

func (d *deriver) limbIf(needed bool, kdbClause string, faces []string) []*Requirement {
	if !needed {
		return nil
	}
	return d.add(Limb, kdbClause, 0, faces...)
}
