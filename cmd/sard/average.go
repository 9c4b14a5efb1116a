package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"sard/internal/base/quantity"
	"sard/internal/input/zoomfile"
	"sard/internal/view/terminal"
	"sard/postproc"
)

func newAverageCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "average FILE",
		Short: "Compute SAR and absorbed power density from a zoom scan in a file",
		Long: `Compute the peak 1 g, 8 g and 10 g SAR of a zoom scan under a flat surface. The file is CSV, TSV or xlsx,
with the columns x_mm, y_mm, z_mm and sar_w_kg, or the same in other units; z is the depth in the liquid.

The absorbed power density over 4 cm² follows from the 8 g value, and holds only above 6 GHz.`,
		Example: "  sard average zoom.csv --json",
		Args:    takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			samples, err := zoomfile.Read[postproc.Sample](args[0])
			if err != nil {
				return err
			}
			averages, err := postproc.Average(samples)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			if asJSON {
				return writeJSON(cmd.OutOrStdout(), averages)
			}
			p := terminal.NewPrintout(cmd.OutOrStdout())
			p.Paragraph("1 g: %#.4g W/kg at x %.1f, y %.1f mm", averages.SAR1g, averages.Centre1gMM[0], averages.Centre1gMM[1])
			p.Hang("", fmt.Sprintf("10 g: %#.4g W/kg at x %.1f, y %.1f mm", averages.SAR10g, averages.Centre10gMM[0], averages.Centre10gMM[1]))
			p.Hang("", fmt.Sprintf("8 g: %#.4g W/kg at x %.1f, y %.1f mm; above 6 GHz, that is %s W/m² absorbed over 4 cm²",
				averages.SAR8g, averages.Centre8gMM[0], averages.Centre8gMM[1], quantity.Format(averages.APD4cm2)))
			p.List("Warnings:", averages.Warnings)
			return p.Flush()
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}
