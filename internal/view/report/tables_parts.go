package report

import (
	"fmt"
	"slices"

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
