package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sard/exposure"
	"sard/internal/bench"
	"sard/internal/campaign"
	"sard/internal/journal"
	"sard/internal/jsondiff"
	"sard/internal/lab"
	"sard/internal/report"
	"sard/internal/station"
	"sard/internal/version"
	"sard/internal/yamlfile"
	"sard/postproc"
	"sard/record"
)

func newVerifyCommand() *cobra.Command {
	var hash string
	cmd := &cobra.Command{
		Use:   "verify DIR",
		Short: "Check a run's hash chain, and recompute every result and decision",
		Long: "Check the hash chain of a run's records, recompute every decision from the raw readings before it, and\n" +
			"compare results.json. The exit status is 0 if all agree, whatever the verdict, and 3 if not.",
		Example: "  sard verify runs/phone\n  sard verify runs/phone --hash 9f2c…",
		Args:    takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			audit, err := postproc.Verify(journal.Records(args[0]))
			if errors.Is(err, fs.ErrNotExist) {
				return err
			}
			if err != nil {
				return benchError{fmt.Errorf("NOT VERIFIED: %w", err)}
			}
			results := audit.Results
			differences := slices.Concat(audit.Differences, compareResults(args[0], results))
			if hash != "" && hash != results.Hash {
				differences = append(differences, "the records' hash is not the one given")
			}
			p := newPrintout(cmd.OutOrStdout())
			p.paragraph("Run %s: %d records in an unbroken chain, with the hash %s", results.Run, audit.Records, results.Hash)
			if len(differences) == 0 {
				p.paragraph("Verified: %d decisions follow from the %d readings. The verdict is %s%s.",
					audit.Decisions, audit.Readings, results.Verdict, marks(&results))
				return p.flush()
			}
			p.list("NOT VERIFIED:", shortened(differences))
			if !slices.Equal(results.Versions, []string{version.String()}) {
				p.paragraph("The run was made with sard %s and this is %s; verify it with that release.", strings.Join(results.Versions, ", "), version.String())
			}
			return cmp.Or(p.flush(), error(exitIncomplete))
		},
	}
	cmd.Flags().StringVar(&hash, "hash", "", "the hash that the filed report carries, which the records must have")
	return cmd
}

// compareResults catches an edited results.json, and records cut off at the end, which no chain can.
func compareResults(dir string, results postproc.Results) []string {
	stored, err := os.ReadFile(filepath.Join(dir, report.ResultsName))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	recomputed, encoding := json.Marshal(results)
	if err = errors.Join(err, encoding); err != nil {
		return []string{err.Error()}
	}
	if difference := jsondiff.First(stored, recomputed); difference != "" {
		return []string{report.ResultsName + ": " + difference + " (after a crash, `sard report` brings it up to date)"}
	}
	return nil
}

type reprocessFlags struct{ out, rules, probe, bench string }

func newReprocessCommand() *cobra.Command {
	var flags reprocessFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "reprocess DIR",
		Short: "Evaluate a run's readings anew, with a corrected calibration or other rules",
		Long: "Evaluate a run's raw readings anew into another folder, and list the tests that are then missing.\n" +
			"The source is not touched. The exit status is that of the new verdict.",
		Example: "  sard reprocess runs/phone --probe corrected.yaml --out runs/phone-corrected\n" +
			"  sard reprocess runs/phone --rules tec-13016 --out runs/phone-india",
		Args: takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := flags.reprocess(args[0]); err != nil {
				return err
			}
			results, err := report.Write(flags.out)
			if err == nil {
				err = printResults(cmd.OutOrStdout(), &results, flags.out, asJSON)
			}
			if err != nil {
				return benchError{err}
			}
			return exitFor(results.Verdict)
		},
	}
	cmd.Flags().StringVar(&flags.out, "out", "", "new `folder` for the result")
	cmd.Flags().StringVar(&flags.rules, "rules", "", "judge by this rule `set`")
	cmd.Flags().StringVar(&flags.probe, "probe", "", "take the calibration from this `file`")
	cmd.Flags().StringVar(&flags.bench, "bench", "", "take the calibrations, liquids and uncertainty from this bench `file`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print results.json instead of a table")
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	cmd.MarkFlagsMutuallyExclusive("probe", "bench")
	return cmd
}

func (f reprocessFlags) reprocess(source string) error {
	correct, err := f.correction()
	if err != nil {
		return err
	}
	// The new run is made whole before anything is written, so that a refusal leaves no folder behind.
	var made []record.Record
	name := station.NewRunName()
	err = postproc.Reprocess(journal.Records(source), postproc.Revision{
		Campaign: f.reviseCampaign, Bench: func(recorded json.RawMessage) (json.RawMessage, error) { return bench.Revise(recorded, correct) },
		Version: version.String(), Now: time.Now().UTC(),
	}, func(r *record.Record) error {
		r.Run = name
		made = append(made, *r)
		return nil
	})
	if err != nil {
		return err
	}
	records, err := journal.Open(f.out, func(record.Record) error { return fmt.Errorf("%s holds a run already; choose a new --out", f.out) })
	if err != nil {
		return err
	}
	for i := 0; i < len(made) && err == nil; i++ {
		err = records.Append(&made[i])
	}
	return fromBench(errors.Join(err, records.Close()))
}

// correction leaves the phantoms alone: the poses were read in them as they were taught then.
func (f reprocessFlags) correction() (func(*lab.Lab), error) {
	switch {
	case f.probe != "":
		var probe lab.Probe
		err := yamlfile.Read(f.probe, &probe)
		return func(l *lab.Lab) { l.Probe = probe }, err
	case f.bench != "":
		file, err := bench.Load(f.bench)
		return func(l *lab.Lab) {
			l.Probe, l.Liquids, l.Equipment, l.Uncertainty = file.Probe, file.Liquids, file.Equipment, file.Uncertainty
		}, err
	}
	return func(*lab.Lab) {}, nil
}

func (f reprocessFlags) reviseCampaign(recorded json.RawMessage) (json.RawMessage, error) {
	c, err := campaign.Parse("the recorded campaign", recorded)
	if err != nil || f.rules == "" {
		return recorded, err
	}
	c.Rules = exposure.Rules(f.rules)
	if err := c.Validate(); err != nil {
		return nil, err
	}
	return json.Marshal(c)
}
