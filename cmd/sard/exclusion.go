package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sard/exposure"
	"sard/internal/campaign"
	"sard/internal/quantity"
)

type exclusionFlags struct {
	*radioFlags
	rules                                       []string
	mass, tablePath                             string
	spacing                                     quantity.Flag
	limb, implant, together, thresholds, asJSON bool
}

// exclusionRow is one radio under one rule set.
type exclusionRow struct {
	exposure.Exclusion
	Rules exposure.Rules `json:"rules"`
	ratedRadio
}

// exclusionOutput is the answer for several radios or rule sets.
type exclusionOutput struct {
	Excluded bool           `json:"excluded"`
	Results  []exclusionRow `json:"results"`
	Together []exclusionSum `json:"together,omitempty"`
}

// exclusionSum is all the radios at once, under one rule set.
type exclusionSum struct {
	Excluded    bool           `json:"excluded"`
	Rules       exposure.Rules `json:"rules"`
	Reason      string         `json:"reason"`
	Unconfirmed []string       `json:"unconfirmed,omitempty"`
}

func newExclusionCommand() *cobra.Command {
	f := exclusionFlags{spacing: quantity.Flag{Kind: "distance", Parse: quantity.MM}}
	cmd := &cobra.Command{
		Use:   "exclusion [TABLE]",
		Short: "Say whether a radio's power is low enough to need no SAR test",
		Long: `Apply the SAR test exclusion to one radio, or to each row of a CSV or xlsx table with the columns
radio, frequency, power, tolerance, distance, gain and duty. Flags stand in for columns that are left out.

The exit status is 0 if every radio is excluded under every rule set, and otherwise 1.`,
		Example: `  sard exclusion --rules fcc-kdb447498 --freq 2412MHz --power 9.5dBm --distance 5mm
  sard exclusion --rules all --freq 2.48GHz --power "4 ± 1 dBm" --gain 2dBi --distance 5mm
  sard exclusion --rules fcc-2021 --together examples/bluetooth-tag/radios.csv
  sard exclusion --rules tec-13016 --thresholds`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.OutOrStdout(), args) },
	}
	f.radioFlags = addRadioFlags(cmd, quantity.Flag{})
	flags := cmd.Flags()
	flags.StringSliceVar(&f.rules, "rules", []string{string(exposure.FCCKDB447498)},
		"fcc-kdb447498, fcc-2021, tec-13016, rss102-5, rss102-6 or icnirp; several with commas; or all")
	flags.StringVar(&f.mass, "mass", "1g", "1g for the head and trunk, or 10g for limbs; icnirp uses 10 g for both, and needs --limb")
	flags.BoolVar(&f.limb, "limb", false, "judge exposure of the hands, wrists, feet or ankles")
	flags.BoolVar(&f.implant, "implant", false, "judge a medical implant")
	flags.BoolVar(&f.together, "together", false, "also judge the radios transmitting at the same time")
	flags.Var(&f.spacing, "spacing", "the least distance between the antennas, for --together under fcc-2021")
	flags.StringVar(&f.tablePath, "rss102-table", "", "a laboratory's own exemption table, as CSV or xlsx")
	flags.BoolVar(&f.thresholds, "thresholds", false, "print a table of thresholds; --freq and --distance narrow it")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	return cmd
}

func (f *exclusionFlags) conditions() (conditions []exposure.Condition, err error) {
	mass := strings.ToLower(strings.ReplaceAll(f.mass, " ", ""))
	if mass != "1g" && mass != "10g" {
		return nil, fmt.Errorf("--mass: %q is not known; use 1g or 10g", f.mass)
	}
	names := f.rules
	if slices.Equal(names, []string{"all"}) {
		names = nil
		for _, r := range exposure.AllRules() {
			names = append(names, string(r))
		}
	}
	for _, name := range names {
		c, err := f.condition(name)
		if err != nil {
			return nil, err
		}
		c.Limb = f.limb || mass == "10g" && c.Rules != exposure.ICNIRP
		conditions = append(conditions, c)
	}
	if len(conditions) == 0 {
		return nil, errors.New("--rules: name a rule set, or all")
	}
	return conditions, nil
}

func (f *exclusionFlags) run(w io.Writer, args []string) error {
	conditions, err := f.conditions()
	if err != nil {
		return err
	}
	var table *exposure.Table
	if f.tablePath != "" {
		if table, err = campaign.LoadTable(f.tablePath); err != nil {
			return err
		}
	}
	if f.thresholds {
		if len(args) > 0 || f.power.Text != "" {
			return errors.New("--thresholds judges no radio; leave out the table and --power")
		}
		return f.writeThresholds(w, conditions, table)
	}
	radios, err := f.radios(args)
	if err != nil {
		return err
	}
	o := f.judge(radios, conditions, table)
	switch {
	case !f.asJSON:
		err = o.writeText(w, conditions)
	case len(args) == 0 && len(conditions) == 1 && !f.together:
		err = writeJSON(w, o.Results[0])
	default:
		err = writeJSON(w, o)
	}
	return overLimitUnless(o.Excluded, err)
}

func (f *exclusionFlags) judge(radios []ratedRadio, conditions []exposure.Condition, table *exposure.Table) exclusionOutput {
	o := exclusionOutput{Excluded: true}
	var sources []exposure.Source
	for _, r := range radios {
		source := r.source()
		source.Implant = f.implant
		sources = append(sources, source)
		for _, c := range conditions {
			e := c.Exclude(source, table)
			e.ThresholdMW = shownThreshold(e.ThresholdMW)
			o.Results, o.Excluded = append(o.Results, exclusionRow{e, c.Rules, r}), o.Excluded && e.Excluded
		}
	}
	for _, c := range conditions {
		if f.together {
			r := c.ExcludeTogether(sources, f.spacing.Value, table)
			o.Together, o.Excluded = append(o.Together, exclusionSum{r.Holds, c.Rules, r.Reason, r.Unconfirmed}), o.Excluded && r.Holds
		}
	}
	return o
}

// shownThreshold is for printing only: the judgement is made before it.
func shownThreshold(mW float64) float64 { return math.Round(mW*100) / 100 }

func exclusionWord(applies, excluded bool) string {
	switch {
	case !applies:
		return "does not apply"
	case excluded:
		return "excluded"
	}
	return "not excluded"
}

func (o *exclusionOutput) writeText(w io.Writer, conditions []exposure.Condition) error {
	lines := []string{ratedRadioHeader}
	for _, c := range conditions {
		lines[0] += "\t" + string(c.Rules)
	}
	var reasons, notices, unconfirmed []string
	for row := range slices.Chunk(o.Results, len(conditions)) {
		line := row[0].cells()
		for _, r := range row {
			if line += "\t" + exclusionWord(r.Applies, r.Excluded); r.Applies {
				line += fmt.Sprintf(" (%s mW)", fourFigures(r.ThresholdMW))
			}
			reasons = append(reasons, strings.TrimPrefix(r.Name+": "+r.Reason, ": "))
			notices, unconfirmed = append(notices, r.Notices...), append(unconfirmed, r.Unconfirmed...)
		}
		lines = append(lines, line)
	}
	if len(o.Together) > 0 {
		line := "together\t\t\t\t"
		for _, s := range o.Together {
			line += "\t" + exclusionWord(true, s.Excluded)
			reasons, unconfirmed = append(reasons, fmt.Sprintf("together, %s: %s", s.Rules, s.Reason)), append(unconfirmed, s.Unconfirmed...)
		}
		lines = append(lines, line)
	}
	err := writeColumns(w, lines)
	writeBullets(w, "Reasons", reasons)
	writeBullets(w, "Notices", notices)
	writeBullets(w, unconfirmedTitle, unconfirmed)
	return err
}
