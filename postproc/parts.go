package postproc

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sard/internal/input/campaign"
	"sard/internal/input/lab"
	"sard/internal/plan"
	"sard/internal/replay"
	"sard/record"
)

const unconfirmedSamples = "the samples of a shared campaign are alike, in their SAR and their conducted power"

func checkPart(part *record.Part, c *campaign.Campaign) error {
	const maxSampleBytes = 100
	if part == nil {
		return nil
	}
	if strings.TrimSpace(part.Sample) == "" || len(part.Sample) > maxSampleBytes || len(part.Radios) == 0 {
		return fmt.Errorf("a part needs radios, and its sample's name in at most %d bytes", maxSampleBytes)
	}
	for _, name := range part.Radios {
		if !slices.ContainsFunc(c.Radios, func(r campaign.Radio) bool { return r.Name == name }) {
			return fmt.Errorf("the part has the radio %q, which the campaign lacks", name)
		}
	}
	return nil
}

// sharedRun is what a merged run knows of its parts.
type sharedRun struct {
	// partOf has the bench and sample of each test's last result.
	partOf map[record.Test]*record.PartOrigin
	// budgets are those of the benches that have given a valid result. One that has none is nil.
	budgets []*lab.Budget
}

func (s *sharedRun) note(run *replay.Run, result *record.Result) {
	parts := run.Start.Start.Parts
	if len(parts) == 0 || result.Measurement == nil {
		return
	}
	if s.partOf == nil {
		s.partOf = map[record.Test]*record.PartOrigin{}
	}
	s.partOf[result.Test] = &parts[min(max(1, run.Session().Part), len(parts))-1]
	if result.Status.HasValues() {
		s.budgets = append(slices.Clip(s.budgets), run.Bench.Budget())
	}
}

// budget is the bench's uncertainty budget, or the worst of a merged run's benches. It is nil if one has none.
func (j *campaignJob) budget() *lab.Budget {
	worst := j.run.past.Bench.Budget()
	for _, b := range j.shared.budgets {
		if worst != nil && (b == nil || max(b.Expanded1g, b.Expanded10g) > max(worst.Expanded1g, worst.Expanded10g)) {
			worst = b
		}
	}
	return worst
}

// Split deals a campaign's radios out to some benches, so that they finish at about the same time. given has, for each bench,
// the radios that it must get. A bench may get none.
func (p *Preview) Split(given [][]string) ([][]string, error) {
	return p.job.plan.Split(given, p.job.seconds)
}

// NeededOf returns for each finished part the tests that it lacks, once the results of all are taken together:
// those for sums, and the repeats of a band's highest result.
func NeededOf(parts []*Run) ([][]record.Test, error) {
	if err := checkParts(parts); err != nil {
		return nil, err
	}
	first := parts[0].job.(*campaignJob)
	whole, err := plan.New(first.campaign, plan.Options{
		HasMeter: parts[0].hasMeter(), Screening: parts[0].Job().Strategy == record.StrategyScreen,
		AreaEstimateVerified: func(float64) bool { return true }, // each part has judged its own estimates
	})
	if err != nil {
		return nil, err
	}
	all := campaignJob{plan: whole, standing: map[record.Test]int{}}
	for _, part := range parts {
		job := part.job.(*campaignJob)
		for _, in := range job.inputs {
			all.give(in)
		}
		for test := range job.standing {
			if job.plan.IsVouched(test) {
				whole.Vouch(test)
			}
		}
	}
	needed := make([][]record.Test, len(parts))
	for _, test := range whole.Due() {
		if i := slices.IndexFunc(parts, func(p *Run) bool { return slices.Contains(p.Job().Part.Radios, test.Radio) }); i >= 0 {
			needed[i] = append(needed[i], test)
		}
	}
	return needed, nil
}

// checkParts refuses runs that cannot be judged together.
func checkParts(parts []*Run) error {
	if len(parts) == 0 {
		return errors.New("there are no parts")
	}
	owners := map[string]string{}
	for _, part := range parts {
		job, first, name := part.Job(), parts[0].Job(), part.past.Start.Run
		switch {
		case job.Part == nil || job.Campaign == nil:
			return fmt.Errorf("run %s is no part of a shared campaign; `sard share` makes such runs", name)
		case part.past.Verdict == nil:
			return fmt.Errorf("run %s is not finished; resume it first", name)
		case string(job.Campaign) != string(first.Campaign) || job.Strategy != first.Strategy || job.Accuracy != first.Accuracy:
			return fmt.Errorf("runs %s and %s have different campaigns or strategies", parts[0].past.Start.Run, name)
		}
		for _, radio := range job.Part.Radios {
			if other, isTaken := owners[radio]; isTaken {
				return fmt.Errorf("runs %s and %s both have the radio %s; give only the latest revision of each part", other, name, radio)
			}
			owners[radio] = name
		}
	}
	return nil
}
