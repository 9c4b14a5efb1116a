package report

import (
	"cmp"
	"fmt"
	"slices"

	"sard/internal/replay"
	"sard/postproc"
	"sard/record"
)

func (d *document) parts() table {
	t := table{name: "parts", Title: "Benches and samples", heads: []string{"Bench", "Sample", "Radios", "Run", "Hash of its records"},
		Note: "The benches' readings are all in this run's records, and are judged together. The uncertainty budget is the worst of theirs."}
	for _, p := range d.Parts {
		const shown = 16
		t.add(text(p.Bench), text(p.Sample), text(join(", ", p.Radios...)), text(p.Run), text(p.Hash[:min(shown, len(p.Hash))]))
	}
	return t
}

// benches says where the run was measured.
func (d *document) benches() string {
	if d.Part != nil {
		return fmt.Sprintf("on bench %s, with sample %s", d.Bench, d.Part.Sample)
	}
	var each []string
	for _, p := range d.Parts {
		each = append(each, fmt.Sprintf("%s (sample %s)", p.Bench, p.Sample))
	}
	if each == nil {
		return "on bench " + d.Bench
	}
	return "merged from the benches " + join(", ", each...)
}

func (d *document) benchNames() string {
	return cmp.Or(d.ofParts(func(p record.PartOrigin) string { return p.Bench }), d.Bench)
}

// samples are those that the benches of a shared campaign had, or else the campaign's own.
func (d *document) samples() string {
	if d.Part != nil {
		return d.Part.Sample
	}
	return cmp.Or(d.ofParts(func(p record.PartOrigin) string { return p.Sample }), d.campaign.Device.Serial)
}

// ofParts lists the different values that the parts of a merged run have.
func (d *document) ofParts(value func(record.PartOrigin) string) string {
	var all []string
	for _, p := range d.Parts {
		if !slices.Contains(all, value(p)) {
			all = append(all, value(p))
		}
	}
	return join(", ", all...)
}

// beginsPart reports whether a session is the one that merging has put before a part's own.
func beginsPart(run *replay.Run, i int) bool {
	s := run.Sessions[i]
	return s.Part > 0 && s.Part <= len(run.Start.Start.Parts) && s.RetestOf == nil && (i == 0 || s.Part != run.Sessions[i-1].Part)
}

// madeOn returns the bench and the sample of a test's scan in a merged run.
func (d *document) madeOn(test record.Test) (bench, sample string) {
	if d.Parts == nil {
		return "", ""
	}
	if i := slices.IndexFunc(d.Tests, func(t postproc.TestResult) bool { return t.Test == test }); i >= 0 {
		return d.Tests[i].Bench, d.Tests[i].Sample
	}
	return "", ""
}

func (d *document) madeOnText(test record.Test) string {
	bench, sample := d.madeOn(test)
	return when(bench != "", fmt.Sprintf("Bench %s, sample %s", bench, sample))
}
