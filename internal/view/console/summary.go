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
}

// Lighten leaves out what only a report shows. A measurement comes with its scan.
func Lighten(a plan.Assessment) *plan.Assessment {
	a.Tests, a.Powers = slices.Clone(a.Tests), nil
	for i := range a.Tests {
		a.Tests[i].Measurement, a.Tests[i].Exclusion = nil, nil
	}
	return &a
}

func (r *Run) summarise() *summary {
	s := &summary{Results: r.judged.Results(), Progress: r.past.Progress, Scans: []scanLabel{}}
	s.Tests = nil
	if s.Assessment != nil {
		s.Assessment = Lighten(*s.Assessment)
	}
	for _, a := range r.past.Attempts {
		if !a.Repeated {
			s.Scans = append(s.Scans, labelOf(a))
		}
	}
	return s
}
