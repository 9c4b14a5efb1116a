package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/spf13/cobra"

	"sard/internal/service/journal"
	"sard/internal/view/terminal"
	"sard/postproc"
)

func newVerifyCommand() *cobra.Command {
	var hash, exports, signers string
	cmd := &cobra.Command{
		Use:   "verify DIR",
		Short: "Check a run's hash chain, and recompute every result and the verdict",
		Long: "Check the hash chain of a run's records, recompute every result from its raw readings and the verdict from\n" +
			"the results, and compare the report and every other file in the folder. A file that cannot be checked is named.\n" +
			"The exit status is 0 if all agree, whatever the verdict, and 3 if not.\n" +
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
			return printAudit(cmd.OutOrStdout(), audit, args[0], cmp.Or(exports, args[0]), hash, signers)
		},
	}
	cmd.Flags().StringVar(&hash, "hash", "", "the hash that the filed report carries, which the records must have")
	cmd.Flags().StringVar(&exports, "files", "", "check the files in this `folder`, as written by sard report --out")
	cmd.Flags().StringVar(&signers, "signers", "", "the run must be signed with a key in this `file`: a public key, or allowed signers")
	return cmd
}

func printAudit(w io.Writer, audit postproc.Audit, dir, filesDir, hash, signers string) error {
	signed, forged, err := verifySignature(dir, signers)
	if err != nil {
		return err
	}
	files := verifyFiles(audit, dir, filesDir)
	results, differences := audit.Results, slices.Concat(forged, audit.Differences, files.Differences)
	if hash != "" && hash != results.Hash {
		differences = append(differences, "the records' hash is not the one given")
	}
	p := terminal.NewPrintout(w)
	p.Paragraph("Run %s: %d records in an unbroken chain, with the hash %s", results.Run, audit.Records, results.Hash)
	if len(differences) > 0 {
		p.List("NOT VERIFIED:", terminal.Shortened(differences))
		if files.advice != "" {
			p.Paragraph("%s", files.advice)
		}
		p.List("Not checked:", files.Unchecked)
		return cmp.Or(p.Flush(), error(exitIncomplete))
	}
	p.Paragraph("Verified: the run is intact, and its decisions follow from its %d readings. The verdict is %s%s.",
		audit.Readings, results.Verdict, terminal.Marks(&results))
	if signed != "" {
		p.Paragraph("%s", signed)
	}
	p.Paragraph("Files that are exactly what the records give: %d.", files.Identical)
	p.List("Not checked:", files.Unchecked)
	if audit.Reviewed > 0 {
		p.Paragraph("Decisions of an earlier method, which are held to %g %%: %d of %d.", 100*postproc.Tolerance, audit.Reviewed, audit.Decisions)
	}
	// The verdict's note comes last in the records, and matters most.
	slices.Reverse(audit.Notes)
	p.List("Today's method judges it otherwise; `sard reprocess` makes the new verdict:", terminal.Shortened(audit.Notes))
	return p.Flush()
}
