package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"sard/internal/service/journal"
	"sard/internal/service/signature"
	"sard/internal/view/report"
	"sard/internal/view/terminal"
)

func newReportCommand() *cobra.Command {
	var out string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write a run's report and exports from its records",
		Long: "Write these from a run's records, finished or not. Every run leaves the first four by itself.\n\n" +
			"  report.html   the report; print it from Chrome or Edge for an A4 PDF\n" +
			"  results.json  the verdict and every test\n" +
			"  results.csv   a row for each test\n" +
			"  junit.xml     for CI jobs\n" +
			"  results.xlsx  the report's tables, a sheet for each\n" +
			"  tables/       the same as CSV\n" +
			"  scans/        each scan as the CSV that `sard average` reads\n\n" +
			"It does not replace files that were made from more records, or from others.\n" +
			"The exit status is that of the run's verdict.",
		Example: "  sard report runs/phone\n  sard report archive/phone --out for-filing",
		Args:    takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			out = cmp.Or(out, args[0])
			if err := checkOwnRecords(args[0], out); err != nil {
				return err
			}
			if signature.IsSigned(out) {
				return fmt.Errorf("%s is signed, and its files stay as they are; choose another folder with --out", out)
			}
			results, err := report.Export(journal.Records(args[0]), out)
			if err != nil && results.Run != "" && !errors.Is(err, report.ErrOtherRecords) {
				return fmt.Errorf("%w\nif %s cannot be written to, choose another folder with --out", err, out)
			}
			if err != nil {
				return err
			}
			if asJSON {
				err = writeJSON(cmd.OutOrStdout(), results)
			} else {
				_, err = fmt.Fprint(cmd.OutOrStdout(), terminal.Printable(fmt.Sprintf(
					"Verdict:  %s%s\nReport:   %s\nWorkbook: %s\nTables:   %s\nScans:    %s\n",
					strings.ToUpper(string(results.Verdict)), terminal.Marks(&results), filepath.Join(out, report.PageName),
					filepath.Join(out, report.WorkbookName), filepath.Join(out, report.TablesDir), filepath.Join(out, report.ScansDir))))
			}
			return cmp.Or(err, exitFor(results.Verdict))
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "write to this `folder`, and leave the run's untouched")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print results.json instead of the list of files")
	return cmd
}

// checkOwnRecords refuses an out that is the folder of other records than those in dir.
func checkOwnRecords(dir, out string) error {
	if filepath.Clean(dir) == filepath.Clean(out) {
		return nil
	}
	theirs := lastHash(out)
	if theirs != "" && theirs != lastHash(dir) {
		return fmt.Errorf("%s is the folder of other records; choose a new --out", out)
	}
	return nil
}

func lastHash(dir string) (hash string) {
	for r, err := range journal.Records(dir) {
		if err == nil {
			hash = r.Hash
		}
	}
	return hash
}
