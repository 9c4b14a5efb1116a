package report

import (
	"cmp"
	"fmt"
	"slices"

	"sard/record"
)

// number is the report's, with its revision.
func (d *document) number() string {
	first := d.Run
	if len(d.Revisions) > 0 {
		first = d.Revisions[0].Of.Run
	}
	return fmt.Sprintf("%s, revision %d", cmp.Or(d.campaign.ReportNumber, first), len(d.Revisions))
}

func (d *document) revisions() table {
	t := table{name: "revisions", Title: "Revisions", heads: []string{"Revision", "Time (UTC)", "By", "Run", "Verdict", "Reason"}}
	issue := record.Revision{Time: d.Started, By: d.startedBy, Reason: "First issue"}
	for _, next := range append(slices.Clone(d.Revisions), record.Revision{Of: record.Origin{Run: d.Run}, Was: d.Verdict}) {
		t.add(whole(issue.Number), text(timeText(issue.Time)), text(issue.By), text(next.Of.Run), text(next.Was).strong(), text(issue.Reason)).
			remark(when(issue.Changes != nil, "Changed in the campaign: "+join("; ", issue.Changes...)), false)
		issue = next
	}
	return t
}

var causes = map[record.Cause]string{
	record.CauseAsked: "to be measured again", record.CauseChanged: "its set-up or power was changed",
	record.CauseRemoved: "it was removed from the campaign",
}

func (d *document) replaced() table {
	t := table{name: "replaced-results", Title: "Results that were set aside", heads: []string{
		"Revision", "Result", "Why", "Reported then (W/kg)", "Now (W/kg)", "Change (%)", "Limit (W/kg)", "Plot",
	}, Note: "They were valid, and no longer count. Their readings are in the records of the run before their revision."}
	for _, revision := range d.Revisions {
		for _, r := range revision.Replaced {
			var now, change, link cell
			if row := d.rows[r.Test]; row != nil && row.HasValues() && r.Study == "" {
				now, change, link = sar(row.Reported), signed(percentOff(row.Reported, r.ReportedWKg)).only(r.ReportedWKg > 0), d.plotLink(r.Test)
			}
			t.add(whole(revision.Number), text(r.Name()), text(causes[r.Cause]),
				shown(r.ReportedWKg, sarAgainst(r.ReportedWKg, r.LimitWKg)).strong().unlessZero(), now, change, given(r.LimitWKg).unlessZero(), link,
			).remark(when(r.OverLimit, "It was OVER THE LIMIT."), r.OverLimit)
		}
	}
	return t
}

// isReplaced reports whether an amendment set aside what an attempt measured.
func (d *document) isReplaced(a *attempt) bool {
	return slices.ContainsFunc(d.Revisions, func(revision record.Revision) bool {
		return !a.Began.After(revision.Time) && slices.ContainsFunc(revision.Replaced, func(r record.Replaced) bool {
			isOfVolume := a.Outcome != nil && a.Outcome.Volume != nil && r.Study == record.StudyVolume && a.Outcome.Volume.Tests[0] == r.Test
			return isOfVolume || r.Test == a.Test && r.Study == a.Study && r.Sequence == a.Sequence
		})
	})
}

// addRevisionCautions puts on the first page what a reader must not miss: an earlier fail, and results that were set aside.
func (d *document) addRevisionCautions(t *table) {
	var lines, over, others []string
	for _, revision := range d.Revisions {
		lines = append(lines, fmt.Sprintf("Revision %d follows a verdict of “%s”%s. The reason given: %s", revision.Number, revision.Was,
			when(revision.Replaced != nil, ", and sets aside "+count(len(revision.Replaced), "valid result")), revision.Reason))
		for _, o := range revision.Others {
			if line := o.Caution(); !slices.Contains(others, line) {
				others = append(others, line)
			}
		}
		for _, r := range revision.Replaced {
			if r.OverLimit {
				over = append(over, fmt.Sprintf("%s was over the limit, at %s W/kg.", r.Name(), sarAgainst(r.ReportedWKg, r.LimitWKg)))
			}
		}
	}
	for _, line := range shortened(lines) {
		t.fact("Amended", line)
	}
	for _, line := range shortened(over) {
		t.fact("Set aside", line)
	}
	for _, line := range others {
		t.fact("Other revision", line)
	}
	for _, o := range d.plainRetests() {
		t.factf("Retest", "The valid tests of run %s stand, and its invalid ones were opened again. Its hash is %s.", o.Run, o.Hash)
	}
}

// plainRetests are those of earlier releases, which made no revision.
func (d *document) plainRetests() []record.Origin {
	return slices.DeleteFunc(slices.Clone(d.RetestOf), func(o record.Origin) bool {
		return slices.ContainsFunc(d.Revisions, func(r record.Revision) bool { return r.Of == o })
	})
}
