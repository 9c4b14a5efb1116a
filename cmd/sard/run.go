package main

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"

	"github.com/spf13/cobra"

	"sard/internal/campaign"
	"sard/internal/station"
	"sard/postproc"
	"sard/record"
)

// runFlags are those of a command that takes one run from start to end in this process.
type runFlags struct {
	stationFlags
	out  string
	json bool
}

func (f *runFlags) addOutput(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.out, "out", "", "`folder` for the records, results and report (default: a new one under runs)")
	cmd.Flags().BoolVar(&f.json, "json", false, "print results.json instead of a table")
}

func newRunCommand() *cobra.Command {
	var flags runFlags
	var job jobFlags
	cmd := &cobra.Command{
		Use:   "run CAMPAIGN",
		Short: "Run a campaign on a bench",
		Long: "Run a campaign in this process, and leave its records, results.json and report.html in a folder.\n" +
			"Ctrl-C stops the robot, lifts the probe and switches the RF off. The same command resumes the run.",
		Example: "  sard run campaign.yaml --bench sim --scene scene.yaml --out runs/first\n" +
			"  sard run campaign.yaml --bench bench.yaml --out runs/phone",
		Args: takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			c, err := campaign.Load(args[0])
			if err != nil {
				return err
			}
			return flags.runCampaign(cmd, c, job)
		},
	}
	flags.add(cmd, "127.0.0.1:0")
	flags.addOutput(cmd)
	job.add(cmd)
	return cmd
}

func (f *runFlags) runCampaign(cmd *cobra.Command, c *campaign.Campaign, flags jobFlags) error {
	job, err := station.CampaignJob(c, record.Strategy(flags.strategy), float64(flags.accuracy))
	if err != nil {
		return err
	}
	results, err := f.run(cmd, station.Work{Job: job, CheckOverride: flags.override})
	return f.conclude(cmd, results, err)
}

// run opens the station, does the work with its progress and prompts on the terminal, and closes it.
func (f *runFlags) run(cmd *cobra.Command, work station.Work) (*postproc.Results, error) {
	options, err := f.resolve(cmd)
	if err != nil {
		return nil, err
	}
	if work.Run = station.NewRunName(); f.out == "" {
		f.out = filepath.Join("runs", work.Run)
	}
	work.Dir = f.out
	observe := options.Observe
	options.Observe = func(r record.Record) {
		if logRecord(options.Log, r); observe != nil {
			observe(r)
		}
	}
	s, err := station.Open(cmd.Context(), options)
	if err != nil {
		return nil, fromBench(err)
	}
	defer s.Close()
	options.Log.Info().Msgf("bench %s is on NATS at %s", s.Name, s.URL)

	watching, stop := context.WithCancel(context.WithoutCancel(cmd.Context()))
	var watcher sync.WaitGroup
	watcher.Go(func() { attend(watching, cmd, s.Conn, s.Name, options.ByHand || !s.Snapshot().Simulated) })
	defer watcher.Wait()
	defer stop()
	results, err := s.Run(cmd.Context(), work)
	return results, fromBench(err)
}

// conclude prints the results, if there are any, and sets the exit status.
func (f *runFlags) conclude(cmd *cobra.Command, results *postproc.Results, failure error) error {
	if results == nil {
		return failure
	}
	if err := printResults(cmd.OutOrStdout(), results, f.out, f.json); err != nil {
		return benchError{err}
	}
	if failure != nil && !results.Finished {
		return fmt.Errorf("%w\nthe readings are kept; to go on, give the same command with --out %s", failure, f.out)
	}
	if failure != nil {
		return failure
	}
	return exitFor(results.Verdict)
}
