package diff

import (
	"math"
	"slices"
	"strings"

	"sard/postproc"
)

// Study is a result that is no single test's, in both runs. A value is nil where its run has no valid one.
type Study struct {
	Name    string      `json:"name"`
	WKg     [2]*float64 `json:"w_kg"`
	Differs bool        `json:"differs"`
}

func studiesOf(first, second *postproc.Results) (studies []Study) {
	for side, results := range []*postproc.Results{first, second} {
		add := func(name string, wKg float64) {
			i := slices.IndexFunc(studies, func(s Study) bool { return s.Name == name })
			if i < 0 {
				i, studies = len(studies), append(studies, Study{Name: name})
			}
			studies[i].WKg[side] = &wKg
		}
		for _, c := range results.Checks {
			if c.Run == results.Run {
				add("system check, 1 g", c.SAR1g)
			}
		}
		if results.Assessment == nil {
			continue
		}
		for _, sum := range results.Assessment.Simultaneous {
			if sum.VolumeSAR > 0 {
				add("volume scan of "+strings.Join(sum.Radios, " + ")+", "+sum.Position, sum.VolumeSAR)
			}
		}
		for _, a := range results.Assessment.TimeAveraging {
			if a.Log != nil && a.Log.HighestWKg > 0 {
				add("time averaging, "+a.Sequence, a.Log.HighestWKg)
			}
		}
	}
	return studies
}

func (s *Study) compare(tolerance, floorWKg float64) {
	a, b := s.WKg[0], s.WKg[1]
	s.Differs = a == nil || b == nil || math.Abs(*b-*a) > max(tolerance**a, floorWKg)
}
