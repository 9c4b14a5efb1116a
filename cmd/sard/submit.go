package main

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"sard/internal/base/quantity"
	"sard/internal/input/campaign"
	"sard/internal/service/bus"
	"sard/record"
)

func newSubmitCommand() *cobra.Command {
	var flags remoteFlags
	var job jobFlags
	check := quantity.Flag{Kind: "frequency", Parse: quantity.MHz}
	var wait bool
	cmd := &cobra.Command{
		Use:     "submit CAMPAIGN",
		Short:   "Queue a campaign, or a system check, on a served bench",
		Long:    "Queue a campaign and print the name of its run. The tables that it points at are read here and sent along.",
		Example: "  sard submit campaign.yaml --wait\n  sard submit --check 1900MHz",
		RunE: func(cmd *cobra.Command, args []string) error {
			submission, err := submissionOf(cmd, args, check.Value, job)
			if err != nil {
				return err
			}
			return flags.with(cmd, func(conn *bus.Conn, bench string) error {
				run, err := command(cmd, conn, bench, record.VerbSubmit, record.Command{Submission: submission})
				if err != nil {
					return err
				}
				fmt.Fprintln(cmd.OutOrStdout(), run)
				if !wait {
					return nil
				}
				return watchRun(cmd, conn, bench, run, false)
			})
		},
	}
	flags.add(cmd)
	job.add(cmd)
	cmd.Flags().Var(&check, "check", "queue a system check at this frequency, ahead of the campaigns")
	cmd.Flags().BoolVar(&wait, "wait", false, "watch the run to its end, and exit by its verdict")
	return cmd
}

func submissionOf(cmd *cobra.Command, args []string, checkMHz float64, job jobFlags) (*record.Submission, error) {
	if checkMHz != 0 {
		return &record.Submission{Dipole: &record.DipoleJob{FreqMHz: checkMHz}}, takes(0)(cmd, args)
	}
	if err := takes(1)(cmd, args); err != nil {
		return nil, err
	}
	c, err := campaign.Load(args[0])
	if err != nil {
		return nil, err
	}
	content, err := json.Marshal(c)
	return &record.Submission{
		Campaign: string(content), Strategy: record.Strategy(job.strategy), Accuracy: float64(job.accuracy), CheckOverride: job.override,
	}, err
}
