package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"sard/internal/base/textfile"
	"sard/internal/input/certificate"
)

func newBenchProbe() *cobra.Command {
	return &cobra.Command{
		Use:   "probe FILE",
		Short: "Read a probe's calibration from its certificate's tables",
		Long: "Read the tables of a SPEAG or MVG certificate, pasted into a text file with each row on a line: Norm, DCP, and the\n" +
			"conversion factors in head liquids. Print them as a probe file, with the line of each figure, for you to check.",
		Example: "  sard bench probe certificate.txt > probe.yaml",
		Args:    takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			const maxBytes = 1 << 20
			data, err := textfile.ReadBytes(args[0], maxBytes)
			if err != nil {
				return err
			}
			text, err := textfile.Decode(data)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			read, err := certificate.Parse(args[0], text)
			if err != nil {
				return err
			}
			if _, err := fmt.Fprint(cmd.OutOrStdout(), read.YAML()); err != nil {
				return err
			}
			for _, row := range read.Rows {
				if row.Doubt != "" {
					fmt.Fprintf(cmd.ErrOrStderr(), "%s:%d: check the row for %g MHz: %s\n", args[0], row.Factors.Line, row.FreqMHz, row.Doubt)
				}
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "Rows read: %d for head liquids. Left out: %d for body liquids, and any table of modulations.\n"+
				"Compare every figure with the certificate, complete the lines marked FILL IN, and name the file under probe_file.\n",
				len(read.Rows), read.BodyRows)
			return nil
		},
	}
}
