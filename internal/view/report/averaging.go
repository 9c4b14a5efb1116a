package report

import (
	"cmp"
	"fmt"
	"slices"

	"sard/internal/plan"
	"sard/internal/replay"
	"sard/internal/view/plot"
	"sard/record"
)

func (d *document) timeAveraging() table {
	t := table{name: "time-averaging", heads: []string{
		"Sequence", "Window (s)", "At steady power (W/kg)", "Highest mean (W/kg)", "Limit (W/kg)",
		"Overshoot (%)", "Allowed (%)", "Outcome", "Plot",
	}, Note: "The probe is parked at the peak of a test, and read while the device is asked for one power after another. " +
		"The readings are scaled so that the steady power gives that test's reported SAR, or a power density's share of the SAR limit " +
		"where that is higher. The mean over every window must be within the limit. It may lie above the test's result " +
		"by the declared uncertainty, and by 3 % for the log's own. After a handover, each transmitter's mean over its own window is added."}
	for _, a := range d.Assessment.TimeAveraging {
		log := cmp.Or(a.Log, &record.Averaging{})
		var tests, windows, steady []string
		for _, part := range log.Parts {
			tests, windows = append(tests, part.Test.Name()), append(windows, fmt.Sprint(part.WindowS))
			steady = append(steady, sarText(part.ReportedWKg))
		}
		t.add(text(a.Sequence), text(join("; ", windows...)), text(join("; ", steady...)),
			shown(log.HighestWKg, sarAgainst(log.HighestWKg, log.LimitWKg)).strong().unlessZero(), given(log.LimitWKg).unlessZero(),
			signed(log.OvershootPercent).only(log.HighestWKg > 0), signed(log.AllowedPercent).unlessZero(), text(a.Status).strong(),
			d.logLink(a.Sequence),
		).remark(join(". ", when(a.Status != plan.SumMet, a.Reason), when(tests != nil, "Scaled to "+join("; ", tests...))),
			a.Status != plan.SumMet)
	}
	return t
}

func (d *document) logLink(sequence string) cell {
	for _, a := range slices.Backward(d.attempts) {
		if a.Sequence == sequence {
			return a.link()
		}
	}
	return cell{}
}

// averagingGauge shows the worst of the sequences.
func (d *document) averagingGauge() gauge {
	share := func(a plan.Averaging) float64 {
		if a.Log == nil {
			return 0
		}
		return a.Log.HighestWKg / a.Log.LimitWKg
	}
	a := slices.MaxFunc(d.Assessment.TimeAveraging, func(a, b plan.Averaging) int {
		return cmp.Or(cmp.Compare(gravity[a.Status], gravity[b.Status]), cmp.Compare(share(a), share(b)))
	})
	if a.Status == plan.SumOpen {
		return gauge{Detail: plain(a.Sequence + ": not settled")}
	}
	return gauge{Value: sarAgainst(a.Log.HighestWKg, a.Log.LimitWKg), Share: share(a), Over: a.Status == plan.SumOver,
		Plot: d.logLink(a.Sequence).Plot, Detail: plain(join("; ", a.Sequence, fmt.Sprintf("limit %g W/kg", a.Log.LimitWKg),
			when(a.Status == plan.SumOver && share(a) <= 1, "higher than at steady power")))}
}

// describeLog fills in the page of an attempt that has a log.
func (p *plotPage) describeLog(a *attempt) {
	scan, parts := a.Logged()
	at := scan.Points[0]
	p.Result.factf("Probe at", "%s, %g mm deep", plot.Place(at[0], at[1]), at[2])
	for _, part := range parts {
		p.Result.factf("Steady power", "%s: %s W/kg at the probe, %s reported", part.Test.Name(), sarText(part.ReferenceWKg),
			sarText(part.ReportedWKg))
	}
	p.Result.fact("Played by", cmp.Or(when(scan.Log.ByOperator, "the operator"), "the radio tester"))
	if o := a.Outcome; o != nil && o.Averaging != nil {
		log := o.Averaging
		p.Result.fact("Log", when(log.Seconds > 0,
			fmt.Sprintf("%s in %.0f s, at most %.2f s apart", count(len(scan.Moments), "reading"), log.Seconds, log.LongestStepS)))
		p.Status, p.Alert = p.Status+when(log.Exceeded, ", too high"), p.Alert || log.Exceeded
		p.Findings.add(text(cmp.Or(when(p.Alert, "Fault"), "Outcome")), text(log.Reason)).Alert = p.Alert
	}
	const maxRequests = 14
	if len(scan.Log.Requests) <= maxRequests {
		p.Zooms = requestTable(scan, parts)
	}
}

func requestTable(scan *replay.Scan, parts []record.LogPart) table {
	t := table{heads: []string{"From (s)", "Request", "Mean during it (W/kg)"}}
	cuesS, means := scan.CuesS(), scan.Means(parts)
	for i, request := range scan.Log.Requests[:len(cuesS)-1] {
		if lengthS := cuesS[i+1] - cuesS[i]; lengthS > 0 {
			t.add(fixed(cuesS[i], 1), text(scan.Log.Describe(i)), fixed(means[request.Part].Log.Mean(cuesS[i+1], lengthS), 3))
		}
	}
	return t
}

// logGrid is a log as `sard time-average` reads it.
func logGrid(scan *replay.Scan, parts []record.LogPart) [][]cell {
	grid, means := [][]cell{{text("time_s"), text("sar_w_kg"), text("transmitter"), text("sliding_mean_w_kg")}}, scan.Means(parts)
	line := func(atS float64, m replay.Moment) []cell {
		part := scan.Cued(m)
		return []cell{shown(atS, ""), shown(m.Reported(parts, part), ""), text(parts[part].Signal.Transmitter().Name()),
			shown(means.Mean(atS), "")}
	}
	for _, m := range scan.Moments {
		grid = append(grid, line(m.FromS, m))
	}
	last := scan.Moments[len(scan.Moments)-1]
	return append(grid, line(last.ToS, last))
}
