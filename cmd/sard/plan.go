package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/internal/service/station"
	"sard/record"
)

// planOutput is a campaign before its first test, with the work that it will take.
type planOutput struct {
	Format   int            `json:"format"`
	Bench    string         `json:"bench"`
	Strategy strategyFlag   `json:"strategy"`
	Left     record.Outlook `json:"work"`
	plan.Assessment
}

func newPlanCommand() *cobra.Command {
	o, asJSON := planOutput{Format: record.Format}, false
	cmd := &cobra.Command{
		Use:   "plan CAMPAIGN",
		Short: "List a campaign's tests, the reasons for them and the bench time",
		Long: `List the tests of a campaign, each with its clause and numbers, and the least and most bench time.
No hardware is touched.

The exit status is 0, unless something already stands in the way of a pass: then it is 1 for a limit
that is exceeded, and otherwise 3.`,
		Example: `  sard plan examples/phone/campaign.yaml
  sard plan campaign.yaml --bench lab.yaml --strategy fixed --json`,
		Args: takes(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if err := o.fill(args[0]); err != nil {
				return err
			}
			if asJSON {
				err = writeJSON(cmd.OutOrStdout(), o)
			} else {
				err = o.print(cmd.OutOrStdout())
			}
			if err != nil || len(o.Obstacles) == 0 {
				return err
			}
			return exitFor(o.Verdict.Outcome)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&o.Bench, "bench", "sim", "the bench `file`, or built-in bench, whose speeds give the time")
	o.Strategy.add(cmd)
	flags.BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (o *planOutput) fill(path string) error {
	c, err := campaign.Load(path)
	if err != nil {
		return err
	}
	file, err := bench.Load(o.Bench)
	if err != nil {
		return err
	}
	job, err := station.CampaignJob(c, record.Strategy(o.Strategy), 0)
	if err != nil {
		return err
	}
	_, preview, err := station.Prepare(file, job)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	o.Assessment, o.Left = preview.Assessment(), preview.Left
	o.Notices = append(o.Notices, preview.Unfit...)
	return nil
}
