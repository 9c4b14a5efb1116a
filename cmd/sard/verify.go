package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"sard/internal/service/journal"
	"sard/internal/view/report"
	"sard/internal/view/terminal"
	"sard/postproc"
)

func newVerifyCommand() *cobra.Command {
	var hash string
	cmd := &cobra.Command{
		Use:   "verify DIR",
		Short: "Check a run's hash chain, and recompute every result and the verdict",
		Long: "Check the hash chain of a run's records, recompute every result from its raw readings and the verdict from\n" +
			"the results, and compare results.json. The exit status is 0 if all agree, whatever the verdict, and 3 if not.\n" +
			"A run of an earlier method is held to 1 %. If today's rules judge it otherwise, that is noted, and it is still intact.",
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
			return printAudit(cmd.OutOrStdout(), audit, args[0], hash)
		},
	}
	cmd.Flags().StringVar(&hash, "hash", "", "the hash that the filed report carries, which the records must have")
	return cmd
}

func printAudit(w io.Writer, audit postproc.Audit, dir, hash string) error {
	results, differences := audit.Results, audit.Differences
	if stored, err := os.ReadFile(filepath.Join(dir, report.ResultsName)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		differences = append(differences, err.Error())
	} else if difference := audit.CompareResults(stored); err == nil && difference != "" {
		differences = append(differences, report.ResultsName+": "+difference+" (after a crash, `sard report` brings it up to date)")
	}
	if hash != "" && hash != results.Hash {
		differences = append(differences, "the records' hash is not the one given")
	}
	p := terminal.NewPrintout(w)
	p.Paragraph("Run %s: %d records in an unbroken chain, with the hash %s", results.Run, audit.Records, results.Hash)
	if len(differences) > 0 {
		p.List("NOT VERIFIED:", terminal.Shortened(differences))
		return cmp.Or(p.Flush(), error(exitIncomplete))
	}
	p.Paragraph("Verified: the run is intact, and its decisions follow from its %d readings. The verdict is %s%s.",
		audit.Readings, results.Verdict, terminal.Marks(&results))
	if audit.Reviewed > 0 {
		p.Paragraph("Decisions of an earlier method, which are held to %g %%: %d of %d.", 100*postproc.Tolerance, audit.Reviewed, audit.Decisions)
	}
	// The verdict's note comes last in the records, and matters most.
	slices.Reverse(audit.Notes)
	p.List("Today's method judges it otherwise; `sard reprocess` makes the new verdict:", terminal.Shortened(audit.Notes))
	return p.Flush()
}
