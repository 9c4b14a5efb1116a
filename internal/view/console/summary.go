package console

import (
	"slices"

	"sard/internal/plan"
	"sard/postproc"
	"sard/record"
)

// summary is a run as pages show it: its results without the bulk, and the scans that can be asked for.
type summary struct {
	postproc.Results
	Progress record.Progress `json:"progress"`
	Scans    []scanLabel     `json:"scans"`

	tag string
}

func summarise(results postproc.Results, progress record.Progress, scans []scanLabel) *summary {
	results.Tests = nil
	if results.Assessment != nil {
		results.Assessment = lighten(*results.Assessment)
	}
	return &summary{Results: results, Progress: progress, Scans: scans}
}

// lighten leaves out what only a report shows. A measurement comes with its scan.
func lighten(a plan.Assessment) *plan.Assessment {
	a.Tests, a.Powers = slices.Clone(a.Tests), nil
	for i := range a.Tests {
		a.Tests[i].Measurement, a.Tests[i].Exclusion = nil, nil
	}
	return &a
}
