package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sard/exposure"
	"sard/internal/problem"
	"sard/internal/quantity"
	"sard/internal/table"
)

// radioFlags are what `sard exclusion` and `sard mpe` both take: one radio, or the defaults of a table's.
type radioFlags struct {
	freq, power, gain, distance, duty quantity.Flag
	population                        string
}

// ratedRadio is a radio as the rules see it.
type ratedRadio struct {
	Name    string  `json:"radio,omitempty"`
	FreqMHz float64 `json:"freq_mhz"`
	// PowerMW is averaged over time.
	PowerMW    float64 `json:"power_mw"`
	GainDBi    float64 `json:"gain_dbi"`
	DistanceMM float64 `json:"distance_mm"`
}

func (r ratedRadio) source() exposure.Source {
	return exposure.Source{FreqMHz: r.FreqMHz, PowerMW: r.PowerMW, GainDBi: r.GainDBi, DistanceMM: r.DistanceMM}
}

// cells are the columns under ratedRadioHeader.
func (r ratedRadio) cells() string {
	return fmt.Sprintf("%s\t%g\t%s\t%g\t%g", cmp.Or(r.Name, "-"), r.FreqMHz, fourFigures(r.PowerMW), r.GainDBi, r.DistanceMM)
}

const ratedRadioHeader = "Radio\tMHz\tmW\tdBi\tmm"

// addRadioFlags leaves --distance without a default if distance is its zero value.
func addRadioFlags(cmd *cobra.Command, distance quantity.Flag) *radioFlags {
	distance.Kind, distance.Parse = "distance", quantity.MM
	f := &radioFlags{
		freq:     quantity.Flag{Kind: "frequency", Parse: quantity.MHz},
		power:    quantity.Flag{Kind: "power", Parse: quantity.MW},
		gain:     quantity.Flag{Kind: "gain", Parse: quantity.DBi, Text: "0dBi"},
		duty:     quantity.Flag{Kind: "duty", Parse: quantity.Duty, Text: "100%", Value: 1},
		distance: distance,
	}
	flags := cmd.Flags()
	flags.Var(&f.freq, "freq", "the channel's frequency, in MHz or GHz")
	flags.Var(&f.power, "power", `the conducted power with tune-up, in mW, W or dBm; "9 ± 0.5 dBm" is read as 9.5`)
	flags.Var(&f.gain, "gain", "the antenna gain, in dBi or dBd")
	flags.Var(&f.distance, "distance", "the distance from the body, in mm, cm or m")
	flags.Var(&f.duty, "duty", "the duty cycle, if the power is not averaged yet: 0.5, 50% or 2ms/4.1ms")
	flags.StringVar(&f.population, "population", string(exposure.General), "general or occupational")
	return f
}

func (f *radioFlags) condition(rules string) (exposure.Condition, error) {
	c := exposure.Condition{Rules: exposure.Rules(strings.ToLower(strings.TrimSpace(rules))), Population: exposure.Population(f.population)}
	if !slices.Contains(exposure.AllRules(), c.Rules) {
		return c, fmt.Errorf("--rules: %q is not known; %s", rules, problem.Suggest(c.Rules, exposure.AllRules()))
	}
	if populations := []exposure.Population{exposure.General, exposure.Occupational}; !slices.Contains(populations, c.Population) {
		return c, fmt.Errorf("--population: %q is not known; %s", f.population, problem.Suggest(c.Population, populations))
	}
	return c, nil
}

// radios returns the radio of the flags, or those of the table that args names.
func (f *radioFlags) radios(args []string) ([]ratedRadio, error) {
	if len(args) > 0 {
		if f.freq.Text != "" || f.power.Text != "" {
			return nil, fmt.Errorf("give either a table or --freq and --power; if %q is part of a figure, write that with no space", args[0])
		}
		return f.read(args[0])
	}
	if f.freq.Text == "" || f.power.Text == "" || f.distance.Text == "" {
		return nil, errors.New("give --freq, --power and --distance, as in --freq 2412MHz --power 9.5dBm --distance 5mm, or a table of radios")
	}
	return []ratedRadio{{"", f.freq.Value, f.power.Value * f.duty.Value, f.gain.Value, f.distance.Value}}, nil
}

func (f *radioFlags) read(path string) (radios []ratedRadio, err error) {
	rows, err := table.Read(path,
		table.Column{Name: "radio", Aliases: []string{"name"}, Quantity: table.Text, Optional: true},
		table.Column{Name: "frequency", Aliases: []string{"freq", "f"}, Quantity: table.Frequency},
		table.Column{Name: "power", Aliases: []string{"tune-up", "tune-up power", "max power", "maximum power"}, Quantity: table.Power, Tolerance: true},
		table.Column{Name: "tolerance", Aliases: []string{"tolerance dB", "tune-up tolerance", "tune-up tolerance dB"}, Quantity: table.Number, Optional: true},
		table.Column{Name: "gain", Aliases: []string{"antenna gain"}, Quantity: table.Gain, Optional: true},
		table.Column{Name: "distance", Aliases: []string{"separation", "separation distance"}, Quantity: table.Length, Optional: f.distance.Text != ""},
		table.Column{Name: "duty", Aliases: []string{"duty cycle", "duty factor"}, Quantity: table.Fraction, Optional: true})
	if err != nil {
		return nil, err
	}
	var faults []error
	for _, row := range rows {
		or := func(column string, flag quantity.Flag) float64 {
			if row.Has(column) {
				return row.Number(column)
			}
			return flag.Value
		}
		duty, dBm := or("duty", f.duty), row.Number("power")+row.Number("tolerance")
		r := ratedRadio{strings.Join(strings.Fields(row.Text("radio")), " "), row.Number("frequency"), quantity.Milliwatts(dBm) * duty, or("gain", f.gain), or("distance", f.distance)}
		if r.FreqMHz <= 0 || r.DistanceMM < 0 || duty <= 0 || duty > 1 || row.Number("tolerance") < 0 || dBm > 120 || r.GainDBi > 100 {
			faults = append(faults, fmt.Errorf("%s: a figure is out of range; frequency and duty must be above 0, duty at most 100 %%, "+
				"distance and tolerance not negative, power at most 120 dBm and gain at most 100 dBi", row.Place))
		}
		radios = append(radios, r)
	}
	return radios, errors.Join(faults...)
}
