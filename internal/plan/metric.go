package plan

import (
	"sard/exposure"
	"sard/record"
)

// These choose, from the values that records hold, the one that a limit applies to.

func measuredIn(metric exposure.Metric, m *record.Measurement) float64 {
	return pick(metric, m.SAR1g, m.SAR10g)
}

func zoomedIn(metric exposure.Metric, z record.Zoom) float64 { return pick(metric, z.SAR1g, z.SAR10g) }

func reportedIn(metric exposure.Metric, r *record.Result) float64 {
	return pick(metric, r.Reported1g, r.Reported10g)
}

func pick(metric exposure.Metric, sar1g, sar10g float64) float64 {
	if metric == exposure.SAR1g {
		return sar1g
	}
	return sar10g
}
