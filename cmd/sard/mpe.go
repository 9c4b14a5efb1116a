package main

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"sard/exposure"
	"sard/internal/quantity"
)

type mpeFlags struct {
	*radioFlags
	rules            string
	sar              quantity.Flag
	together, asJSON bool
}

type mpeRow struct {
	ratedRadio
	exposure.MPE
	// GainAtLeastDistanceDBi is the most gain at the distance that serves all bands (KDB 447498 7.1).
	GainAtLeastDistanceDBi float64 `json:"most_gain_at_least_distance_dbi"`
}

type mpeOutput struct {
	Compliant bool           `json:"compliant"`
	Rules     exposure.Rules `json:"rules"`
	// Ratio is the highest of the radios' ratios or, if they are on together, their sum. It includes any SAR.
	Ratio float64 `json:"ratio"`
	// LeastDistanceMM is never under 200, and is left out where no distance would do.
	LeastDistanceMM float64  `json:"least_distance_mm,omitempty"`
	Reason          string   `json:"reason"`
	Results         []mpeRow `json:"results"`
}

func newMPECommand() *cobra.Command {
	f := mpeFlags{sar: quantity.Flag{Kind: "sar", Parse: quantity.SAR}}
	cmd := &cobra.Command{
		Use:   "mpe [TABLE]",
		Short: "Estimate power density at 20 cm and more, the least distance and the most gain",
		Long: `Compare the far-field power density of one radio, or of each row of a CSV or xlsx table, with the
maximum permissible exposure. The table has the columns of "sard exclusion".

The exit status is 0 within the limit, and 1 over it.`,
		Example: `  sard mpe --freq 2450MHz --power 20dBm --gain 3dBi
  sard mpe --rules rss102-6 --freq 1.2GHz --power 50W --distance 2m
  sard mpe --together --sar 0.8W/kg radios.csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			o, err := f.judge(args)
			switch {
			case err != nil:
				return err
			case f.asJSON:
				err = writeJSON(cmd.OutOrStdout(), o)
			default:
				err = o.writeText(cmd.OutOrStdout())
			}
			return overLimitUnless(o.Compliant, err)
		},
	}
	f.radioFlags = addRadioFlags(cmd, quantity.Flag{Text: "20cm", Value: exposure.MobileDistanceMM})
	flags := cmd.Flags()
	flags.StringVar(&f.rules, "rules", string(exposure.FCCKDB447498), "fcc-kdb447498, fcc-2021, rss102-5, rss102-6 or icnirp")
	flags.BoolVar(&f.together, "together", false, "the radios transmit at the same time, so that their ratios add")
	flags.Var(&f.sar, "sar", "the summed reported SAR, in the head or trunk, of portable transmitters that are on at the same time")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	return cmd
}

func (f *mpeFlags) judge(args []string) (*mpeOutput, error) {
	c, err := f.condition(f.rules)
	if err != nil {
		return nil, err
	}
	radios, err := f.radios(args)
	if err != nil {
		return nil, err
	}
	combine, how := math.Max, "the highest MPE ratio"
	if f.together {
		combine, how = func(a, b float64) float64 { return a + b }, "the sum of the MPE ratios"
	}
	o := &mpeOutput{Rules: c.Rules}
	var reachSquared float64
	for _, r := range radios {
		m := c.MPE(r.source())
		if !m.Applies {
			return nil, fmt.Errorf("%s; see `sard exclusion` and `sard plan`", strings.TrimPrefix(r.Name+": "+m.Reason, ": "))
		}
		o.Results = append(o.Results, mpeRow{ratedRadio: r, MPE: m})
		o.Ratio, reachSquared = combine(o.Ratio, m.Ratio), combine(reachSquared, m.LimitReachedMM*m.LimitReachedMM)
	}
	sarShare := f.sar.Value / c.Limit().SAR
	if o.Ratio += sarShare; sarShare > 0 {
		how += fmt.Sprintf(", with %g W/kg over %g,", f.sar.Value, c.Limit().SAR)
	}
	o.Compliant, o.Reason = o.Ratio <= 1, fmt.Sprintf("%s is %s, against 1", how, fourFigures(o.Ratio))
	if sarShare < 1 {
		o.LeastDistanceMM = max(exposure.MobileDistanceMM, math.Ceil(math.Sqrt(reachSquared/(1-sarShare))))
	}
	for i, r := range o.Results {
		o.Results[i].GainAtLeastDistanceDBi = r.MostGainDBi + 20*math.Log10(max(exposure.MobileDistanceMM, o.LeastDistanceMM)/r.DistanceMM)
	}
	return o, nil
}

func (o *mpeOutput) writeText(w io.Writer) error {
	lines := []string{ratedRadioHeader + "\tmW/cm²\tLimit\tRatio\tLimit at mm\tMost dBi alone\tThe same at the least distance"}
	var reasons, notices, unconfirmed []string
	down := func(dBi float64) float64 { return math.Floor(dBi*100) / 100 }
	for _, r := range o.Results {
		lines = append(lines, fmt.Sprintf("%s\t%s\t%s\t%s\t%s\t%.2f\t%.2f", r.cells(), fourFigures(r.DensityMWCM2), fourFigures(r.LimitMWCM2),
			fourFigures(r.Ratio), fourFigures(r.LimitReachedMM), down(r.MostGainDBi), down(r.GainAtLeastDistanceDBi)))
		reasons, notices, unconfirmed = append(reasons, r.Reason), append(notices, r.Notices...), append(unconfirmed, r.Unconfirmed...)
	}
	err := writeColumns(w, lines)
	writeBullets(w, "Reasons", reasons)
	writeBullets(w, "Notices", notices)
	writeBullets(w, unconfirmedTitle, unconfirmed)
	word := "Over the limit"
	if o.Compliant {
		word = "Compliant"
	}
	if fmt.Fprintf(w, "\n%s: %s.\n", word, o.Reason); o.LeastDistanceMM > 0 {
		fmt.Fprintf(w, "Least distance, for all bands: %g mm.\n", o.LeastDistanceMM)
	}
	return err
}
