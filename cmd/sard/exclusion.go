package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sard/exposure"
	"sard/internal/base/quantity"
	"sard/internal/input/campaign"
	"sard/internal/view/exhibit"
	"sard/internal/view/terminal"
)

type exclusionFlags struct {
	radioFlags
	rules                     []string
	mass, tablePath           string
	spacing                   quantity.Flag
	limb, implant, thresholds bool
}

func newExclusionCommand() *cobra.Command {
	f := exclusionFlags{spacing: quantity.Flag{Kind: "distance", Parse: quantity.MM}}
	cmd := &cobra.Command{
		Use:   "exclusion [TABLE]",
		Short: "Say whether a radio's power is low enough to need no SAR test",
		Long: `Apply the SAR test exclusion to one radio, or to each row of a CSV, TSV or xlsx table with the
columns radio, frequency, power or tune-up, tolerance, distance, gain and duty, each with its unit.
Flags stand in for the last three.

The exit status is 0 if every radio is excluded under every rule set, and otherwise 1.`,
		Example: `  sard exclusion --rules fcc-kdb447498 --freq 2412MHz --power 9.5dBm --distance 5mm
  sard exclusion --rules all --freq 2.48GHz --power "4 ± 1 dBm" --gain 2dBi --distance 5mm
  sard exclusion --rules fcc-2021,rss102-6 --together --exhibit exhibit.html radios.csv
  sard exclusion --rules tec-13016 --thresholds`,
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&f.rules, "rules", []string{string(exposure.FCCKDB447498)},
		"the `names` of rule sets, or all: "+strings.Join(ruleNames(), ", "))
	completeWith(cmd, "rules", append(ruleNames(), "all"))
	f.add(cmd)
	flags.StringVar(&f.mass, "mass", "1g", "1g for the head and trunk, or 10g for limbs; icnirp uses 10 g for both, and needs --limb")
	flags.BoolVar(&f.limb, "limb", false, "judge exposure of the hands, wrists, feet or ankles")
	flags.BoolVar(&f.implant, "implant", false, "judge a medical implant")
	flags.Var(&f.spacing, "spacing", "the least distance between the antennas, for --together under fcc-2021")
	flags.StringVar(&f.tablePath, "rss102-table", "", "`file` of a laboratory's own exemption table")
	flags.BoolVar(&f.thresholds, "thresholds", false, "print a table of thresholds; --freq and --distance narrow it")
	return cmd
}

func (f *exclusionFlags) conditions() (conditions []exposure.Condition, err error) {
	mass := strings.ToLower(strings.ReplaceAll(f.mass, " ", ""))
	if mass != "1g" && mass != "10g" {
		return nil, fmt.Errorf("--mass: %q is not known; use 1g or 10g", f.mass)
	}
	var table *exposure.Table
	if f.tablePath != "" {
		if table, err = campaign.LoadTable(f.tablePath); err != nil {
			return nil, err
		}
	}
	names := f.rules
	if slices.Contains(names, "all") {
		names = ruleNames()
	}
	for _, name := range names {
		c, err := f.condition(name)
		if err != nil {
			return nil, err
		}
		// Where the head and trunk are averaged over 10 g too, the mass does not imply a limb.
		c.Limb = f.limb || mass == "10g" && c.Limit().Metric() != exposure.SAR10g
		c.Table = table
		if !slices.Contains(conditions, c) {
			conditions = append(conditions, c)
		}
	}
	switch {
	case len(conditions) == 0:
		return nil, errors.New("--rules: name a rule set, or all")
	case table != nil && !slices.ContainsFunc(conditions, func(c exposure.Condition) bool { return c.Rules.IsRSS102() }):
		return nil, errors.New("--rss102-table is used only with --rules rss102-5 or rss102-6")
	}
	return conditions, nil
}

func (f *exclusionFlags) run(cmd *cobra.Command, args []string) error {
	out := cmd.OutOrStdout()
	conditions, err := f.conditions()
	if err != nil {
		return err
	}
	if f.thresholds {
		if len(args) > 0 || f.power.Text != "" || f.exhibit != "" {
			return errors.New("--thresholds judges no radio; leave out the table, --power and --exhibit")
		}
		return f.writeThresholds(out, conditions)
	}
	radios, err := f.radios(args)
	if err != nil {
		return err
	}
	e := exhibit.ExclusionCase{
		Radios: radios, Conditions: conditions, Implant: f.implant, Together: f.together, SpacingMM: f.spacing.Value,
	}.Judge()
	if err := f.writeExhibit(cmd, e.WriteHTML); err != nil {
		return err
	}
	switch {
	case !f.asJSON:
		err = terminal.PrintExclusions(out, e)
	case len(args) == 0 && len(conditions) == 1 && !f.together:
		err = writeJSON(out, e.Results[0])
	default:
		err = writeJSON(out, e)
	}
	return overLimitUnless(e.Excluded, err)
}
