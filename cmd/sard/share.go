package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sard/internal/input/bench"
	"sard/internal/service/journal"
	"sard/internal/service/share"
	"sard/internal/service/station"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

type shareFlags struct {
	natsFlags
	job      jobFlags
	on, give []string
	out      string
	asJSON   bool
}

func newShareCommand() *cobra.Command {
	var flags shareFlags
	cmd := &cobra.Command{
		Use:   "share CAMPAIGN",
		Short: "Split a campaign by band between served benches, and judge the parts together",
		Long: "Give each bench some of the radios, wait for them all, have them add the tests that sums and repeats need, and merge\n" +
			"their runs into one report. Each bench's operator confirms its prompts as usual. The same command resumes.",
		Example: "  sard share campaign.yaml --on east=SN-001 --on west=SN-002 --out runs/phone",
		Args:    takes(1),
		RunE:    flags.run,
	}
	flags.addForClient(cmd)
	flags.job.add(cmd)
	cmd.Flags().StringArrayVar(&flags.on, "on", nil, "a bench's name and that of the sample on it, as `BENCH=SAMPLE`; give one for each bench")
	cmd.Flags().StringArrayVar(&flags.give, "give", nil, "a radio that a bench must get, as `BENCH=RADIO`; may be given more than once")
	addMergedOutput(cmd, &flags.out, &flags.asJSON)
	cobra.CheckErr(cmd.MarkFlagRequired("on"))
	return cmd
}

func (f *shareFlags) run(cmd *cobra.Command, args []string) error {
	places, err := placesOf(f.on)
	if err != nil {
		return err
	}
	submission, err := submissionOf(cmd, args, 0, f.job)
	if err != nil {
		return err
	}
	given, err := radiosGiven(f.give, places)
	if err != nil {
		return err
	}
	radios, err := split(submission, given)
	if err == nil {
		err = report.CheckOverwrite(journal.Records(f.out), f.out)
	}
	if err != nil {
		return err
	}
	conn, err := f.dial(cmd)
	if err != nil {
		return err
	}
	defer conn.Close()
	log := logger(cmd)
	s := share.Share{Conn: conn, Dir: f.out, By: userName(), Submission: *submission, Log: log}
	seconds, err := s.Run(cmd.Context(), places, radios)
	if errors.As(err, new(station.InputError)) {
		return err
	}
	if err != nil {
		return benchError{err}
	}
	log.Info().Str("bench_time", (time.Duration(seconds) * time.Second).String()).Msg("the benches have finished, side by side")
	return writeDerived(cmd, f.out, f.asJSON)
}

func placesOf(flags []string) (places []share.Place, err error) {
	for _, flag := range flags {
		name, sample, _ := strings.Cut(flag, "=")
		place := share.Place{Bench: name, Sample: strings.TrimSpace(sample)}
		if !record.IsName(name) || place.Sample == "" {
			return nil, fmt.Errorf("--on %q: write a bench's name and its sample's, as in east=SN-001", flag)
		}
		if slices.ContainsFunc(places, func(p share.Place) bool { return p.Bench == name || p.Sample == place.Sample }) {
			return nil, fmt.Errorf("--on %q: each bench and each sample can be named only once", flag)
		}
		places = append(places, place)
	}
	return places, nil
}

func radiosGiven(flags []string, places []share.Place) ([][]string, error) {
	given := make([][]string, len(places))
	for _, flag := range flags {
		name, radio, _ := strings.Cut(flag, "=")
		i := slices.IndexFunc(places, func(p share.Place) bool { return p.Bench == name })
		if i < 0 {
			return nil, fmt.Errorf("--give %q: write a bench of --on and a radio, as in east=n77", flag)
		}
		given[i] = append(given[i], radio)
	}
	return given, nil
}

// split weighs the radios by their time on the built-in bench. Only their proportions matter.
func split(s *record.Submission, given [][]string) ([][]string, error) {
	file, err := bench.Load("sim")
	if err != nil {
		return nil, err
	}
	recorded, err := file.Recorded()
	if err != nil {
		return nil, err
	}
	job := record.Job{Campaign: []byte(s.Campaign), Strategy: cmp.Or(s.Strategy, station.DefaultStrategy), Accuracy: s.Accuracy}
	preview, err := postproc.NewPreview(record.Start{Job: job, Bench: recorded}, time.Now())
	if err != nil {
		return nil, err
	}
	return preview.Split(given)
}

func newMergeCommand() *cobra.Command {
	var out string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "merge DIR...",
		Short: "Judge the finished parts of a shared campaign together",
		Long: "Make one run from the parts that `sard share` started, as it does itself. Use this after a part was amended or\n" +
			"reprocessed. What no part has measured is listed as missing. The exit status is that of the verdict.",
		Example: "  sard merge east-2 runs/phone/parts/20260314-091500-c41b7e --out runs/phone-2",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, dirs []string) error {
			if err := report.CheckOverwrite(journal.Records(out), out); err != nil {
				return err
			}
			if err := share.Merge(cmd.Context(), dirs, out); err != nil {
				return err
			}
			return writeDerived(cmd, out, asJSON)
		},
	}
	addMergedOutput(cmd, &out, &asJSON)
	return cmd
}

func addMergedOutput(cmd *cobra.Command, out *string, asJSON *bool) {
	cmd.Flags().StringVar(out, "out", "", "`folder` for the merged records, results and report")
	cmd.Flags().BoolVar(asJSON, "json", false, "print results.json instead of a table")
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
}
