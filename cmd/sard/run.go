package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"sard/internal/input/campaign"
	"sard/internal/service/station"
	"sard/internal/view/terminal"
	"sard/postproc"
	"sard/record"
)

// runFlags are those of a command that takes one run from start to end in this process.
type runFlags struct {
	stationFlags
	out, http   string
	json, watch bool
}

func (f *runFlags) addOutput(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.out, "out", "", "`folder` for the records, results and report (default: a new one under runs)")
	cmd.Flags().BoolVar(&f.json, "json", false, "print results.json instead of a table")
	cmd.Flags().StringVar(&f.http, "http", "", "serve the console at this `address`, such as 127.0.0.1:8470")
}

func (f *runFlags) addWatch(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.watch, "watch", false, "serve the console, start once it is opened, and keep it up until Ctrl-C")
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
			"  sard run campaign.yaml --bench bench.yaml --out runs/phone --http 127.0.0.1:8470",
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
	flags.addWatch(cmd)
	job.add(cmd)
	return cmd
}

func (f *runFlags) runCampaign(cmd *cobra.Command, c *campaign.Campaign, flags jobFlags) error {
	job, err := station.CampaignJob(c, record.Strategy(flags.strategy), float64(flags.accuracy))
	if err != nil {
		return err
	}
	work := station.Work{Job: job, CheckOverride: flags.override}
	if f.watch {
		return f.runWatched(cmd, work)
	}
	results, err := f.run(cmd, work)
	return f.conclude(cmd, results, err)
}

// run opens the station, does the work with its progress and prompts on the terminal, and closes it.
func (f *runFlags) run(cmd *cobra.Command, work station.Work) (*postproc.Results, error) {
	s, err := f.open(cmd)
	if err != nil {
		return nil, err
	}
	defer s.end(cmd.Context())
	return f.perform(cmd, s, work)
}

// runWatched starts once the console has been opened, and serves it until it is interrupted.
func (f *runFlags) runWatched(cmd *cobra.Command, work station.Work) error {
	f.http = cmp.Or(f.http, "127.0.0.1:0")
	s, err := f.open(cmd)
	if err != nil {
		return err
	}
	defer s.end(cmd.Context())
	fmt.Fprintf(cmd.ErrOrStderr(), "\nOpen this page in a browser. The run starts when you do.\n\n    %s\n\n", s.page.server.URL)
	select {
	case <-s.page.Visited():
	case <-cmd.Context().Done():
		return benchError{errors.New("interrupted before the console was opened; nothing was measured")}
	}
	results, failure := f.perform(cmd, s, work)
	failure = f.conclude(cmd, results, failure)
	if results != nil && cmd.Context().Err() == nil {
		fmt.Fprintf(cmd.ErrOrStderr(), "\nThe console stays at %s until you press Ctrl-C.\n", s.page.server.URL)
		<-cmd.Context().Done()
	}
	return failure
}

// openStation is a station that is open for one run.
type openStation struct {
	*station.Station
	// page is nil unless a console was asked for.
	page *servedConsole
}

func (f *runFlags) open(cmd *cobra.Command) (s openStation, err error) {
	options, err := f.resolve(cmd)
	if err == nil && f.http != "" {
		err = options.Policy.CheckListen(f.http)
	}
	if err != nil {
		return s, err
	}
	setGrace(cmd, cleanupGrace)
	s.Station, err = station.Open(cmd.Context(), options)
	if err != nil {
		return s, fromBench(err)
	}
	options.Log.Info().Msg("bench " + s.Name + " is on NATS at " + s.URL)
	if f.http == "" {
		return s, nil
	}
	s.page, err = serveConsole(f.http, options.Policy, http.NewServeMux(), consoleOf(s.Station, ""))
	if err != nil {
		s.Close()
	} else if !f.watch {
		options.Log.Info().Msg("the console is at " + s.page.server.URL)
	}
	return s, err
}

// lastLook lets an open page get the end of the run before its server goes.
const lastLook = 2 * time.Second

func (s openStation) end(ctx context.Context) {
	defer s.Close()
	if s.page == nil {
		return
	}
	defer s.page.Close()
	select {
	case <-s.page.Visited():
	default:
		return
	}
	select {
	case <-ctx.Done():
	case <-time.After(lastLook):
	}
}

func (f *runFlags) perform(cmd *cobra.Command, s openStation, work station.Work) (*postproc.Results, error) {
	work.Run, work.By = station.NewRunName(), userName()
	if f.out == "" {
		f.out = filepath.Join("runs", work.Run)
	}
	work.Dir = f.out
	watching, stop := context.WithCancel(context.WithoutCancel(cmd.Context()))
	var watcher sync.WaitGroup
	watcher.Go(func() { attend(watching, cmd, s.Conn, s.Name, f.options.ByHand || !s.Snapshot().Simulated) })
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
	if err := writeResults(cmd.OutOrStdout(), results, f.out, f.json); err != nil {
		return benchError{errors.Join(failure, err)}
	}
	if failure != nil && !results.Finished {
		return fmt.Errorf("%w\nthe readings are kept; to go on, give the same command with --out %s", failure, f.out)
	}
	if failure != nil {
		return failure
	}
	return exitFor(results.Verdict)
}

func writeResults(w io.Writer, results *postproc.Results, dir string, asJSON bool) error {
	if asJSON {
		return writeJSON(w, results)
	}
	return terminal.PrintResults(w, results, dir)
}
