package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/service/journal"
	"sard/internal/service/signature"
	"sard/internal/service/station"
	"sard/internal/view/report"
	"sard/internal/view/terminal"
	"sard/postproc"
	"sard/record"
)

// amendFlags are those of a command that makes a new run from a finished one.
type amendFlags struct {
	runFlags
	override string
}

func (f *amendFlags) add(cmd *cobra.Command) {
	f.addOptional(cmd, "127.0.0.1:0")
	f.addOutput(cmd)
	addCheckOverride(cmd, &f.override)
	cmd.Flags().Lookup("out").Usage = "new `folder` for the records, results and report"
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
}

// carryOut makes the revision, and measures what that lacks, if anything.
func (f *amendFlags) carryOut(cmd *cobra.Command, source string, amendment record.Amendment) error {
	name := ""
	if f.options.Bench != "" {
		file, err := bench.Load(f.options.Bench)
		if err != nil {
			return err
		}
		name = cmp.Or(f.options.Name, file.Name)
	}
	work, err := station.Amend(cmd.Context(), source, f.out, station.NewRunName(), amendment, name)
	if err != nil {
		return err
	}
	if work.IsDone && signature.IsSigned(f.out) {
		return fmt.Errorf("%s holds this revision already, and is signed", f.out)
	}
	if work.IsDone {
		results, err := report.Write(journal.Records(f.out), f.out)
		if results.Run == "" {
			return benchError{err}
		}
		return f.conclude(cmd, &results, fromBench(err))
	}
	work.CheckOverride = f.override
	results, err := f.run(cmd, work)
	return f.conclude(cmd, results, err)
}

func newRetestCommand() *cobra.Command {
	var flags amendFlags
	cmd := &cobra.Command{
		Use:   "retest DIR",
		Short: "Measure the invalid or missing tests of a finished run, and keep the others",
		Long: "Start a new run from a finished one. Its valid results stand, its invalid tests are measured again, and\n" +
			"the reductions and the verdict are decided anew. The source is not touched. The same command resumes.",
		Example: "  sard retest runs/phone --bench bench.yaml --out runs/phone-2",
		Args:    takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return flags.carryOut(cmd, args[0], station.RetestBy(userName()))
		},
	}
	flags.add(cmd)
	cobra.CheckErr(cmd.MarkFlagRequired("bench"))
	return cmd
}

// amendmentFlags say what an amendment changes.
type amendmentFlags struct {
	reason, campaign, applicant, model string
	remeasure                          []string
}

func newAmendCommand() *cobra.Command {
	var flags amendFlags
	var changes amendmentFlags
	cmd := &cobra.Command{
		Use:   "amend DIR",
		Short: "Make a new revision of a finished run: measure tests again, or change its campaign",
		Long: "Start a new run from a finished one, and keep every result that still holds. The report lists each change, and each\n" +
			"result that was set aside, with your reason. Invalid and missing tests are measured too. --bench is needed only if there\n" +
			"is something to measure. The source is not touched. The same command resumes.\n\n" +
			"--remeasure takes parts of a test's name with commas between them: a radio, a mode, a position, \"channel 661\",\n" +
			"\"antenna 2\", a power state or \"repeat 1\". It means every scanned test that has them all.",
		Example: "  sard amend runs/phone --remeasure back --reason \"the phone slipped\" --bench bench.yaml --out runs/phone-2\n" +
			"  sard amend runs/phone --campaign more-bands.yaml --reason \"band 66 added\" --bench bench.yaml --out runs/phone-2\n" +
			"  sard amend runs/phone --model X1-B --reason \"the model was misspelt\" --out runs/phone-2",
		Args: takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			amendment, err := changes.amendment(cmd, args[0])
			if err != nil {
				return err
			}
			return flags.carryOut(cmd, args[0], amendment)
		},
	}
	cmd.Flags().StringVar(&changes.reason, "reason", "", "why, as the report will give it")
	cmd.Flags().StringArrayVar(&changes.remeasure, "remeasure", nil, "measure these valid `tests` again; may be given more than once")
	cmd.Flags().StringVar(&changes.campaign, "campaign", "", "the campaign `file` as it should now be")
	cmd.Flags().StringVar(&changes.applicant, "applicant", "", "correct the applicant's `name`")
	cmd.Flags().StringVar(&changes.model, "model", "", "correct the model's `name`")
	flags.add(cmd)
	cobra.CheckErr(cmd.MarkFlagRequired("reason"))
	return cmd
}

func (f amendmentFlags) amendment(cmd *cobra.Command, dir string) (record.Amendment, error) {
	a := record.Amendment{By: userName(), Reason: f.reason}
	run, err := postproc.Replay(journal.Records(dir))
	if err != nil || run.Job().Campaign == nil {
		return a, err // Amend says what is wrong with a run of another kind
	}
	log, results := logger(cmd), run.Results()
	for _, parts := range f.remeasure {
		tests, err := testsWith(parts, results.Tests)
		if err != nil {
			return a, err
		}
		for _, test := range tests {
			if !slices.Contains(a.Remeasure, test) {
				a.Remeasure = append(a.Remeasure, test)
				log.Info().Str("test", test.Name()).Msg("to be measured again")
			}
		}
	}
	if f.campaign+f.applicant+f.model == "" {
		return a, nil
	}
	c, err := campaign.FromRecord(run.Job().Campaign)
	if f.campaign != "" {
		c, err = campaign.Load(f.campaign)
	}
	if err != nil {
		return a, err
	}
	c.Device.Applicant, c.Device.Model = cmp.Or(f.applicant, c.Device.Applicant), cmp.Or(f.model, c.Device.Model)
	a.Campaign, err = json.Marshal(c)
	return a, err
}

// testsWith returns the tests with a valid scan whose names have all the parts.
func testsWith(parts string, results []postproc.TestResult) (tests []record.Test, err error) {
	var names []string
	for _, t := range results {
		if !t.Status.HasValues() {
			continue
		}
		own := []string{
			t.Radio, t.Mode, t.Radio + " " + t.Mode, t.Position, t.State, t.Antenna, "antenna " + cmp.Or(t.Antenna, t.Port),
			fmt.Sprint("channel ", t.Channel), fmt.Sprint("repeat ", t.Repeat),
		}
		has := func(part string) bool {
			return slices.ContainsFunc(own, func(o string) bool { return o != "" && strings.EqualFold(o, strings.TrimSpace(part)) })
		}
		// A name may have a comma of its own.
		if parts == t.Name() || has(parts) || !slices.ContainsFunc(strings.Split(parts, ","), func(part string) bool { return !has(part) }) {
			tests = append(tests, t.Test)
		}
		names = append(names, t.Name())
	}
	if tests == nil {
		return nil, fmt.Errorf("--remeasure: no test with a valid scan matches %q. These have one:\n  %s",
			parts, terminal.Printable(strings.Join(terminal.Shortened(names), "\n  ")))
	}
	return tests, nil
}
