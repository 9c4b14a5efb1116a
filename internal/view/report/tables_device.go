package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/record"
)

func (d *document) device() table {
	device := d.campaign.Device
	t := table{name: "device"}
	t.fact("Name", device.Name)
	d.addIdentity(&t)
	t.fact("Category", join(", ", string(device.Category), when(device.Hotspot, "with hotspot mode"),
		when(device.Headset, "takes a headset"), when(device.HeldToEar, "held to the ear"), when(device.Convertible, "folds into a tablet")))
	t.fact("Other batteries", join(", ", device.OtherBatteries...))
	t.fact("Other audio accessories", join(", ", device.OtherAudio...))
	t.factf("Size", "%g mm long, %g mm wide, %g mm thick", device.SizeMM[0], device.SizeMM[1], device.SizeMM[2])
	t.fact("Display", when(device.DisplayDiagonalMM > 0, fmt.Sprintf("%g mm diagonal", device.DisplayDiagonalMM)))
	t.fact("Rules", d.rules())
	t.fact("KDB inquiry", d.campaign.KDBInquiry)
	return t
}

func (d *document) addIdentity(t *table) {
	device := d.campaign.Device
	t.fact("Applicant", device.Applicant)
	t.fact("Manufacturer", device.Manufacturer)
	t.fact("Model", device.Model)
	t.fact("Sample", d.samples())
	t.fact("Approvals", join("; ", device.Approvals...))
}

func (d *document) rules() string {
	return fmt.Sprintf("%s, %s population", d.Assessment.Rules.Title(), d.Assessment.Population)
}

func (d *document) powerStates() table {
	t := table{name: "power-states", Title: "Power states", heads: []string{"State", "Conditions", "Set by"}}
	for _, s := range d.campaign.PowerStates {
		var sides []string
		distances := s.SensorMM.ByFace()
		for _, face := range slices.Sorted(maps.Keys(distances)) {
			sides = append(sides, when(distances[face] > 0, fmt.Sprintf("%s %g mm", face, distances[face])))
		}
		sensor := join(", ", sides...)
		t.add(text(s.Name), text(join(", on the sides ", cmp.Or(join(", ", s.Exposures...), "all"), join(", ", s.Faces...))),
			text(cmp.Or(when(sensor != "", "a proximity sensor: "+sensor),
				when(s.WhileOn != nil, join(" or ", s.WhileOn...)+" being on"), "the use")))
	}
	return t
}

// groups are those that the sums name.
func (d *document) groups() table {
	t := table{name: "groups", Title: "Groups of radios", heads: []string{"Group", "Stands for any one of"}}
	for _, set := range d.campaign.Simultaneous {
		for _, name := range set.Radios {
			var members []string
			paths := d.campaign.PathsOf(name)
			for _, path := range paths {
				isOneOfSeveral := slices.ContainsFunc(d.campaign.Radios,
					func(r campaign.Radio) bool { return r.Name == path.Radio && r.NamesAntennas() })
				members = append(members, record.Transmitter{Radio: path.Radio, Antenna: when(isOneOfSeveral, path.Antenna)}.Name())
			}
			if paths[0].Radio != name {
				t.addOnce(row{Cells: []cell{text(name), text(join(", ", members...))}})
			}
		}
	}
	return t
}

func (d *document) accessories() table {
	t := table{name: "accessories", Title: "Accessories", heads: []string{"Accessory", "Separation (mm)", "Metal part"}}
	for _, a := range d.campaign.Device.Accessories {
		t.add(text(a.Name), given(a.SeparationMM), text(cmp.Or(a.Metal, "none")))
	}
	return t
}

func (d *document) positionTable(name string, positions []plan.Position) table {
	t := table{name: name,
		heads: []string{"Position", "Condition", "Phantom", "Side", "Gap (mm)", "Accessory", "Limit (W/kg)", "Mass (g)", "Basis"}}
	for _, p := range positions {
		t.add(text(p.Position), text(p.Exposure), text(p.Phantom), text(p.Face), given(p.SeparationMM), text(p.Accessory),
			given(p.Limit.SAR), whole(p.Limit.MassG), text(d.withUnconfirmed(p.Clause, p.Limit.Unconfirmed)))
	}
	return t
}

func (d *document) positions() table {
	t := d.positionTable("positions", d.Assessment.Positions)
	t.Title = "Test positions"
	return t
}

func (d *document) leftOut() table {
	if d.Assessment == nil {
		return table{}
	}
	t := d.positionTable("positions-left-out", d.Assessment.LeftOut)
	t.Title, t.Note = "Required positions that the campaign leaves out", "The verdict does not cover these."
	return t
}
