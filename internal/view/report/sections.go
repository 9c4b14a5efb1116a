package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"sard/internal/input/campaign"
	"sard/record"
)

// section is a numbered part of the report.
type section struct {
	Number int
	Title  string
	Tables []table
	// Board is the one that the first page has no room for.
	Board board
}

// sections are the report between its first page and its plots.
func (d *document) sections() (sections []section) {
	add := func(title string, tables ...table) {
		tables = slices.DeleteFunc(tables, table.isEmpty)
		if len(tables) > 0 {
			sections = append(sections, section{Number: len(sections) + 1, Title: title, Tables: tables})
		}
	}
	isCampaign, scanned := d.campaign != nil, len(d.attempts) > 0
	grounds := []table{d.reasons(), d.leftOut(), d.unconfirmed(), d.notices()}
	if isCampaign {
		grounds = slices.Insert(grounds, 1, d.revisions(), d.replaced())
	}
	add("Grounds and conditions of the verdict", grounds...)
	if isCampaign {
		if len(d.campaign.Radios) > maxRadiosOnFirstPage {
			sections = append(sections, section{Number: len(sections) + 1, Title: "Highest reported SAR of each radio, W/kg", Board: d.board()})
		}
		add("Device under test", d.device(), d.radios(), d.powerStates(), d.tuneUpByState(), d.antennaDistances(), d.antennas(), d.accessories())
		add("Standards, test positions and limits", d.standards(), d.positions())
	}
	if len(d.uses) == 0 && isCampaign && d.ambientRange() != "" {
		add("Laboratory", d.ambient())
	}
	if len(d.uses) > 0 || !isCampaign {
		add("Equipment and calibration", d.parts(), d.equipment(), d.instruments(), d.probeFactors())
		add("Laboratory, liquids and system checks", d.ambient(), d.liquids(), d.systemChecks())
	}
	if isCampaign {
		add("Conducted power, tune-up and duty cycle", d.conductedPowers(), d.powersByMode())
		add("Test exclusion", d.exclusions())
		add("SAR results", d.measured(), d.absorbedDensities(), d.reductions(), d.notMade())
		add("Measurement variability", d.repeats())
		add("Simultaneous transmission", d.groups(), d.sums(), d.briefSums(), d.peakSeparations(), d.volumes())
		add("Time-averaged SAR", d.timeAveraging())
		add("Further assessments", d.nearDensities(), d.powerDensities(), d.wholeBody(), d.module(), d.couplings())
	}
	if scanned && d.job.Meter == nil {
		add("Measurement uncertainty", d.uncertainty())
	}
	if scanned {
		add("Method", d.method())
	}
	add("Set-up photos", d.photos())
	add("Record of the run", d.provenance(), d.comments(), d.log())
	return sections
}

func numbered(name, title, prefix string, items []string) table {
	t := table{name: name, Title: title}
	for i, item := range items {
		t.fact(prefix+strconv.Itoa(i+1), item)
	}
	return t
}

func (d *document) reasons() table {
	return numbered("reasons", fmt.Sprintf("Why the verdict is “%s”", plain(string(d.Verdict))), "R", d.Reasons)
}

func (d *document) unconfirmed() table {
	t := numbered("unconfirmed", "Unconfirmed rules", "U", d.Unconfirmed)
	t.Note = "The verdict rests on these. sard has them from secondary sources, and they were not checked against the original text."
	return t
}

// withUnconfirmed adds to a reason the unconfirmed rules behind it, by their numbers.
func (d *document) withUnconfirmed(reason string, unconfirmed []string) string {
	var names []string
	for _, rule := range unconfirmed {
		if i := slices.Index(d.Unconfirmed, rule); i >= 0 {
			rule = "U" + strconv.Itoa(i+1)
		}
		names = append(names, rule)
	}
	return join(" ", reason, when(names != nil, "[unconfirmed: "+join(", ", names...)+"]"))
}

func (d *document) notices() table {
	if d.Assessment == nil {
		return table{}
	}
	return numbered("notices", "Notices", "N", d.Assessment.Notices)
}

var strategies = map[record.Strategy]string{
	record.StrategyFixed:  "fixed: full rasters at the steps that KDB 865664 D01 allows at any SAR",
	record.StrategySmart:  "smart: the grid rules of KDB 865664 D01, with graded layers and, where they are allowed, the relaxed zoom steps",
	record.StrategyScreen: "screen: points chosen one by one, outside the grid rules; its values cannot show compliance",
}

func (d *document) method() table {
	var t table
	t.fact("Point SAR", "Each diode's voltage U, less its zero, is made linear as U + U² × crest factor / DCP and divided by Norm × ConvF. "+
		"SAR is the liquid's conductivity × the sum of the three / 1000 kg/m³, "+
		"less the probe's boundary effect, at the pose that the robot read back.")
	if d.job.Meter != nil {
		return t
	}
	t.fact("Strategy", strategies[d.Strategy])
	if !d.Screening {
		t.fact("Scans", "An area scan finds the peaks, and each within 2 dB of the highest gets a zoom scan. "+
			"A zoom is refined unless M2/M1 is at least 30 % and the −3 dB distance exceeds its step.")
	}
	t.fact("Area scans", d.sweeping())
	t.fact("Averages",
		"The readings are extrapolated to the phantom's surface, and the highest averages over cubes of 1 g and 10 g on that surface are taken.")
	t.fact("Drift", "One point is read before and after the scans. A change of more than 5 %, beyond its noise, voids the attempt."+
		when(d.campaign != nil && d.campaign.Drift == campaign.Compensate,
			" The campaign has a loss of up to 1.5 dB made up for instead: the measured SAR includes that factor, and the test's remark gives it."))
	if d.campaign != nil {
		t.fact("Reported SAR",
			"Measured SAR × tune-up scale × duty scale: the SAR at the top of the tune-up tolerance and the highest duty cycle in use.")
	}
	t.fact("Plots", "Colours are interpolated between the readings for display only, on a linear scale up to the layer's highest reading. "+
		"x and y are from the phantom's reference point. On a curved phantom they are as seen from above, "+
		"and only the zoom's steps are along the surface.")
	return t
}

func (d *document) provenance() table {
	t := table{name: "run",
		Note: "Every figure in this report follows from the run's records, and the hash of the last record covers them all. " +
			"To check both, give the run's folder to: sard verify DIR --hash " + plain(d.Hash)}
	t.fact("Subject", d.Title)
	t.fact("Verdict", join(", ", append([]string{string(d.Verdict), d.scope()}, d.marks()...)...))
	t.fact("Run", d.Run)
	t.fact("Bench", d.benchNames())
	t.factf("Time (UTC)", "%s to %s", timeText(d.Started), timeText(d.Ended))
	t.fact("Bench time", (time.Duration(d.BenchSeconds) * time.Second).String())
	t.fact("Started by", d.startedBy)
	t.fact("Prompts confirmed by", join(", ", d.operators...))
	t.fact("Software", "sard "+cmp.Or(join(", ", d.Versions...), "(version not recorded)"))
	t.factf("Records", "%d, of format %d", d.Records, d.Format)
	t.fact("Hash (SHA-256)", d.Hash)
	if s := d.Source; s != nil {
		t.factf("Reprocessed", "on %s UTC, from the readings of run %s", timeText(s.Reprocessed), s.Run)
		t.fact("Hash of that run", s.Hash)
	}
	for _, o := range d.RetestOf {
		t.factf(cmp.Or(when(slices.Contains(d.plainRetests(), o), "Retest of"), "Revision of"), "run %s, with the hash %s", o.Run, o.Hash)
	}
	return t
}

func (d *document) log() table {
	t := table{name: "log", Title: "Interruptions, abandoned attempts and replaced results", heads: []string{"Time (UTC)", "Record", "Event"}}
	for _, e := range d.events {
		t.add(text(timeText(e.time)), whole(e.seq), text(e.text))
	}
	return t
}

// sweeping says which area scans were swept.
func (d *document) sweeping() string {
	swept := 0
	for _, t := range d.Tests {
		if t.Swept {
			swept++
		}
	}
	if swept == 0 {
		return "Every point was read with the probe at rest."
	}
	return fmt.Sprintf("In %s the probe read the area while it moved; in any others it was at rest. Each plot says which. ",
		count(swept, "test")) +
		when(!d.Screening, "A sweep only finds the peaks: the zoom scans, and so the values, rest on readings at rest.")
}
