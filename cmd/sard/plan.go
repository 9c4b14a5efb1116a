package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/service/station"
	"sard/internal/view/terminal"
	"sard/record"
)

func newPlanCommand() *cobra.Command {
	o, asJSON := terminal.Plan{Format: record.Format}, false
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
			if err := fillPlan(&o, args[0]); err != nil {
				return err
			}
			if asJSON {
				err = o.WriteJSON(cmd.OutOrStdout())
			} else {
				err = o.Print(cmd.OutOrStdout())
			}
			if err != nil || len(o.Obstacles) == 0 {
				return err
			}
			return exitFor(o.Verdict.Outcome)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&o.Bench, "bench", "sim", "the bench `file`, or built-in bench, whose speeds give the time")
	(*strategyFlag)(&o.Strategy).add(cmd)
	flags.BoolVar(&o.All, "all", false, "list every test of a large campaign too, and not only their numbers")
	flags.BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func fillPlan(o *terminal.Plan, path string) error {
	c, err := campaign.Load(path)
	if err != nil {
		return err
	}
	file, err := bench.Load(o.Bench)
	if err != nil {
		return err
	}
	job, err := station.CampaignJob(c, o.Strategy, 0)
	if err != nil {
		return err
	}
	_, preview, err := station.Prepare(file, job)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	o.Assessment, o.Left, o.Stretches = preview.Assessment(), preview.Left, preview.Stretches()
	o.Notices = append(o.Notices, preview.Unfit...)
	return nil
}
