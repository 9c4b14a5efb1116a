package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/base/group"
	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/internal/view/plot"
)

var technologyNames = map[exposure.Technology]string{
	exposure.GSM: "GSM", exposure.WCDMA: "WCDMA", exposure.LTE: "LTE", exposure.NR: "5G NR", exposure.WiFi: "Wi-Fi",
	exposure.Bluetooth: "Bluetooth", exposure.NFC: "NFC",
}

// equipmentClass is the FCC's for a radio. It is empty under other rules, and where the technology does not tell.
func (d *document) equipmentClass(r *campaign.Radio) string {
	if r.EquipmentClass != "" || !d.campaign.Rules.IsFCC() {
		return r.EquipmentClass
	}
	device, edges := &d.campaign.Device, d.campaign.BandOf(r).EdgesMHz()
	switch r.Technology {
	case exposure.NFC:
		return "DXX"
	case exposure.Bluetooth:
		return cmp.Or(when(strings.HasPrefix(r.Band, "le"), "DTS"), "DSS")
	case exposure.WiFi:
		return cmp.Or(when(edges[1] < 3000, "DTS"), when(edges[0] < 5925, "NII"), "6XD")
	case exposure.GSM, exposure.WCDMA, exposure.LTE, exposure.NR:
		isCitizensBand := edges[0] >= 3550 && edges[1] <= 3700
		return cmp.Or(when(isCitizensBand, "CBE"), when(device.Category == campaign.Handset || device.HeldToEar, "PCE"), "PCB")
	}
	return when(device.Category == campaign.PTTRadio, "TNF")
}

const maxModesNamed = 8

func (d *document) radios() table {
	t := table{name: "radios", Title: "Bands and modes", heads: []string{
		"Radio", "Technology", "From (MHz)", "To (MHz)", "Antenna", "Gain (dBi)", "Modes", "Used only in", "Class",
	}, offPage: []int{6}}
	for _, r := range d.campaign.Radios {
		var modes []string
		for _, mode := range r.Modes {
			modes = append(modes, mode.Name)
		}
		if len(modes) > maxModesNamed {
			modes = []string{count(len(modes), "mode") + ": see the conducted powers"}
		}
		class := d.equipmentClass(&r)
		if class != "" && r.EquipmentClass == "" {
			t.Note = "The FCC's equipment class is inferred from the technology and the band, unless the campaign gives it."
		}
		for _, part := range d.campaign.BandOf(&r).PartsMHz {
			t.add(text(r.Name), text(cmp.Or(r.Technology, "generic")), given(part[0]), given(part[1]),
				text(join(", ", r.Antennas()...)), given(r.GainDBi), text(join("; ", modes...)), text(join(", ", r.Exposures...)), text(class)).
				remark(join("; ", modes...), false)
		}
	}
	return t
}

// tuneUpByState gives each radio's highest tune-up limit in each power state.
func (d *document) tuneUpByState() table {
	t := table{name: "tune-up-by-state", Title: "Highest tune-up limit in each power state",
		heads: []string{"Radio", "Antenna", "No state (dBm)"}}
	states := []string{""}
	for _, s := range d.campaign.PowerStates {
		states, t.heads = append(states, s.Name), append(t.heads, plain(s.Name)+" (dBm)")
	}
	if len(states) == 1 {
		return t
	}
	byPath := func(p plan.Power) [2]string { return [2]string{p.Radio, p.AntennaName()} }
	for _, powers := range group.By(d.Assessment.Powers, byPath) {
		limits := make([]cell, len(states))
		for _, p := range powers {
			if i := slices.Index(states, p.State); i >= 0 && (!limits[i].Numeric || p.TuneUpDBm > limits[i].value) {
				limits[i] = tuneUp(&p)
			}
		}
		if powers[0].Source != plan.PowerNone {
			t.add(append([]cell{text(powers[0].Radio), text(powers[0].AntennaName())}, limits...)...)
		}
	}
	return t
}

func (d *document) antennas() table {
	device := &d.campaign.Device
	t := table{name: "antennas", Title: "Antennas",
		heads: []string{"Antenna", "x (mm)", "y (mm)", "z (mm)", "Length (mm)", "Width (mm)", "Height (mm)"},
		Note:  "Centres are from the device's centre: x towards the bottom, y towards the right edge, z towards the front."}
	for _, a := range device.Antennas {
		t.add(text(a.Name), given(a.PositionMM[0]), given(a.PositionMM[1]), given(a.PositionMM[2]),
			given(a.SizeMM[0]).unlessZero(), given(a.SizeMM[1]).unlessZero(), given(a.SizeMM[2]).unlessZero(),
		).remark(when(a.LidHeightMM > 0, fmt.Sprintf("In the lid, %g mm above the underside when it is open", a.LidHeightMM)), false)
	}
	return t
}

// antennaDistances has the drawing, whose numbers are those of its rows.
func (d *document) antennaDistances() table {
	device := &d.campaign.Device
	t := table{name: "antenna-distances", Title: "Distances from the antennas to the sides", heads: []string{
		"No.", "Antenna", "Top (mm)", "Bottom (mm)", "Left (mm)", "Right (mm)", "Front (mm)", "Back (mm)", "Radios",
	}}
	var places []plot.Antenna
	for i, a := range device.Antennas {
		cells := []cell{whole(i + 1), text(a.Name)}
		for _, side := range []string{"top", "bottom", "left", "right", "front", "back"} {
			cells = append(cells, fixed(device.GapMM(&a, side), 1))
		}
		var radios []string
		for _, r := range d.campaign.Radios {
			radios = append(radios, when(slices.Contains(r.Antennas(), a.Name), r.Name))
		}
		t.add(append(cells, text(join(", ", radios...)))...)
		places = append(places, plot.Antenna{CentreMM: [2]float64(a.PositionMM[:2]), SizeMM: [2]float64(a.SizeMM[:2])})
	}
	if places != nil {
		t.Figure = figureOf(plot.Antennas([2]float64(device.SizeMM[:2]), places))
	}
	return t
}
