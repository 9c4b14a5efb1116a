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

	"github.com/spf13/cobra"

	"sard/internal/base/jsondiff"
	"sard/internal/base/version"
	"sard/internal/service/journal"
	"sard/internal/view/report"
	"sard/postproc"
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
