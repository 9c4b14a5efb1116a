package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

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
	t.fact("Sample", device.Serial)
	t.fact("Approvals", join("; ", device.Approvals...))
}

func (d *document) rules() string {
	return fmt.Sprintf("%s, %s population", d.Assessment.Rules.Title(), d.Assessment.Population)
}

func (d *document) radios() table {
	t := table{name: "radios", Title: "Radios", heads: []string{
		"Radio", "Technology", "From (MHz)", "To (MHz)", "Antenna", "Gain (dBi)", "Modes", "Used only in",
	}}
	for _, r := range d.campaign.Radios {
		var modes []string
		for _, mode := range r.Modes {
			modes = append(modes, mode.Name)
		}
		if len(modes) > maxModesNamed {
			modes = []string{count(len(modes), "mode") + ": see the conducted powers"}
		}
		for _, part := range d.campaign.BandOf(&r).PartsMHz {
			t.add(text(r.Name), text(cmp.Or(r.Technology, "generic")), given(part[0]), given(part[1]),
				text(join(", ", r.Antennas()...)), given(r.GainDBi), text(join("; ", modes...)), text(join(", ", r.Exposures...)))
		}
	}
	return t
}

const maxModesNamed = 8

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
				members = append(members, record.Transmitter{Radio: path.Radio, Antenna: path.Antenna}.Name())
			}
			if paths[0].Radio != name {
				t.addOnce(row{Cells: []cell{text(name), text(join(", ", members...))}})
			}
		}
	}
	return t
}

func (d *document) antennas() table {
	t := table{name: "antennas", Title: "Antennas",
		heads: []string{"Antenna", "x (mm)", "y (mm)", "z (mm)", "Length (mm)", "Width (mm)", "Height (mm)"},
		Note:  "Centres are from the device's centre: x towards the bottom, y towards the right edge, z towards the front."}
	for _, a := range d.campaign.Device.Antennas {
		t.add(text(a.Name), given(a.PositionMM[0]), given(a.PositionMM[1]), given(a.PositionMM[2]),
			given(a.SizeMM[0]).unlessZero(), given(a.SizeMM[1]).unlessZero(), given(a.SizeMM[2]).unlessZero(),
		).remark(when(a.LidHeightMM > 0, fmt.Sprintf("In the lid, %g mm above the underside when it is open", a.LidHeightMM)), false)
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

func (d *document) positions() table { return d.positionTable("positions", d.Assessment.Positions) }

func (d *document) leftOut() table {
	if d.Assessment == nil {
		return table{}
	}
	t := d.positionTable("positions-left-out", d.Assessment.LeftOut)
	t.Title, t.Note = "Required positions that the campaign leaves out", "The verdict does not cover these."
	return t
}

func (d *document) conductedPowers() table {
	t := table{name: "power", heads: []string{
		"Radio", "Mode", "Channel", "Frequency (MHz)", "Conducted (dBm)", "Source", "Tune-up (dBm)", "Duty in test (%)",
		"Crest factor", "Duty in use (%)", "Average (mW)",
	}, Note: "Powers are burst powers. A declared one is from the campaign, and a measured one from the bench's power meter in this run. " +
		"The average is the tune-up limit at the duty cycle in use, on which exclusion is judged."}
	for _, p := range d.Assessment.Powers {
		radio := record.Transmitter{Radio: p.Radio, Antenna: p.Antenna, State: p.State}.Name()
		t.add(text(radio), text(p.Mode), whole(p.Channel), given(p.FreqMHz), conducted(&p), text(p.Source), tuneUp(&p),
			fixed(100*p.DutyCycle, 2), fixed(1/p.DutyCycle, 2), fixed(100*p.MaxDutyCycle, 2), fixed(p.AverageMW, 2).only(p.Source != plan.PowerNone),
		).remark(p.Fault, p.Fault != "")
	}
	if slices.ContainsFunc(d.Assessment.Powers, func(p plan.Power) bool { return p.Source == plan.PowerUnknown }) {
		t.Note += " A channel's power is measured only when a test of its mode needs it."
	}
	return t
}

func tuneUp(p *plan.Power) cell { return fixed(p.TuneUpDBm, 2).only(p.Source != plan.PowerNone) }

func conducted(p *plan.Power) cell {
	if p.ConductedDBm == nil {
		return cell{}
	}
	return fixed(*p.ConductedDBm, 2)
}
