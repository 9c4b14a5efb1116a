package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"sard/exposure"
	"sard/internal/base/quantity"
	"sard/internal/view/exhibit"
	"sard/internal/view/terminal"
)

type mpeFlags struct {
	radioFlags
	rules string
	sar   quantity.Flag
}

func newMPECommand() *cobra.Command {
	f := mpeFlags{sar: quantity.Flag{Kind: "sar", Parse: quantity.WKg}}
	f.distance = quantity.Flag{Text: "20cm", Value: exposure.MobileDistanceMM}
	cmd := &cobra.Command{
		Use:   "mpe [TABLE]",
		Short: "Estimate power density at 20 cm and more, the least distance and the most gain",
		Long: `Compare the far-field power density of one radio, or of each row of a table, with the maximum
permissible exposure. The table has the columns of "sard exclusion".

The exit status is 0 within the limit, and 1 over it.`,
		Example: `  sard mpe --freq 2450MHz --power 20dBm --gain 3dBi
  sard mpe --rules rss102-6 --freq 1.2GHz --power 50W --distance 2m
  sard mpe --together --sar 0.8W/kg --exhibit mpe.html radios.csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	cmd.Flags().StringVar(&f.rules, "rules", string(exposure.FCCKDB447498),
		"the `name` of a rule set that limits power density, such as fcc-2021, rss102-6 or icnirp")
	completeWith(cmd, "rules", ruleNames())
	f.add(cmd)
	cmd.Flags().Var(&f.sar, "sar", "the summed reported SAR, in the head or trunk, of portable transmitters that are on at the same time")
	return cmd
}

func (f *mpeFlags) run(cmd *cobra.Command, args []string) error {
	condition, err := f.condition(f.rules)
	if err != nil {
		return err
	}
	radios, err := f.radios(args)
	if err != nil {
		return err
	}
	m, err := exhibit.MPECase{Radios: radios, Condition: condition, Together: f.together, SAR: f.sar.Value}.Judge()
	if err != nil {
		return fmt.Errorf("%w; see `sard exclusion` and `sard plan`", err)
	}
	if err := f.writeExhibit(cmd, m.WriteHTML); err != nil {
		return err
	}
	if f.asJSON {
		return overLimitUnless(m.Compliant, writeJSON(cmd.OutOrStdout(), m))
	}
	return overLimitUnless(m.Compliant, terminal.PrintMPE(cmd.OutOrStdout(), m))
}
