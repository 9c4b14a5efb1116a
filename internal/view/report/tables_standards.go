package report

import (
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// standard is a document that a verdict may rest on.
type standard struct {
	name, subject string
	applies       bool
}

// standards lists those that bear on this device under its rules.
func (d *document) standards() table {
	c, device := d.campaign, &d.campaign.Device
	set := c.Rules.Set()
	has := func(technologies ...exposure.Technology) bool {
		return slices.ContainsFunc(c.Radios, func(r campaign.Radio) bool { return slices.Contains(technologies, r.Technology) })
	}
	is := func(categories ...campaign.Category) bool { return slices.Contains(categories, device.Category) }
	steps := set.CitesKDB || set.AcceptsKDBSteps
	t := table{name: "standards", Title: "Standards applied", heads: []string{"Document", "Subject"},
		Note: "An edition is given where sard's rules were taken from it. What was not checked against its text is listed as unconfirmed."}
	for _, s := range []standard{
		{"47 CFR 2.1093", "RF exposure evaluation of portable devices", set.FCC && !is(campaign.Mobile)},
		{"47 CFR 2.1091", "RF exposure evaluation of mobile devices", set.FCC && len(d.Assessment.MPE) > 0},
		{"47 CFR 1.1310", "Exposure limits", set.FCC},
		{"47 CFR 1.1307(b)(3)", "Exemptions from evaluation", c.Rules == exposure.FCC2021},
		{set.Title, "Exposure limits, exclusions and test positions", !set.FCC && c.Rules != exposure.ICNIRP},
		{"ICNIRP guidelines", "Exposure limits", c.Rules == exposure.ICNIRP},
		{"IEC 62479", "Exclusion of low-power equipment", c.Rules == exposure.ICNIRP},
		{set.AllSidesClause, "Test positions of hand-held and body-mounted devices", set.AllSidesClause != ""},
		{"IEC/IEEE 62209-1528", "SAR measurement procedure, liquids and system checks", len(d.attempts) > 0},
		{"KDB 447498 D01 v06", "General RF exposure guidance", steps && c.Rules != exposure.FCC2021},
		{"KDB 447498 D04", "Interim general RF exposure guidance", c.Rules == exposure.FCC2021},
		{"KDB 865664 D01 v01r04", "SAR measurement from 100 MHz to 6 GHz: scan grids and repeats", len(d.attempts) > 0},
		{"KDB 648474 D04", "Handsets and phablets", steps && is(campaign.Handset)},
		{"KDB 616217 D04", "Laptops, tablets and proximity sensors", steps && is(campaign.Laptop, campaign.Tablet)},
		{"KDB 941225 D01", "GSM and WCDMA", steps && has(exposure.GSM, exposure.WCDMA)},
		{"KDB 941225 D05", "LTE, and by the same steps 5G NR", steps && has(exposure.LTE, exposure.NR)},
		{"KDB 941225 D06", "Hotspot mode", steps && device.Hotspot},
		{"KDB 248227 D01", "Wi-Fi", steps && has(exposure.WiFi)},
		{"KDB 643646 D01 v01r03", "Push-to-talk radios at work", set.FCC && is(campaign.PTTRadio) && c.Population == exposure.Occupational},
	} {
		if s.applies {
			t.add(text(s.name), text(s.subject))
		}
	}
	return t
}

// mainStandards are those that the first page names.
func (d *document) mainStandards() string {
	var names []string
	for _, r := range d.standards().Rows {
		names = append(names, when(!strings.HasPrefix(r.Cells[0].Text, "KDB"), r.Cells[0].Text))
	}
	kdbs := len(names) - len(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" }))
	return join("; ", append(names, when(kdbs > 0, count(kdbs, "KDB publication")+", listed in the report"))...)
}
