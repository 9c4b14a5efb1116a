package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sard/exposure"
	"sard/internal/base/date"
	"sard/internal/base/problem"
	"sard/internal/base/quantity"
	"sard/internal/base/safefile"
	"sard/internal/view/exhibit"
)

// radioFlags are shared by `sard exclusion` and `sard mpe`. They describe one radio, or the defaults for a table of radios,
// and say where the answer goes.
type radioFlags struct {
	freq, power, gain, distance, duty quantity.Flag
	population, exhibit, device       string
	together, asJSON                  bool
}

// add registers the flags. --distance has a default only if the caller has set one in f.
func (f *radioFlags) add(cmd *cobra.Command) {
	f.freq = quantity.Flag{Kind: "frequency", Parse: quantity.MHz}
	f.power = quantity.Flag{Kind: "power", Parse: quantity.MW}
	f.gain = quantity.Flag{Kind: "gain", Parse: quantity.DBi, Text: "0dBi"}
	f.duty = quantity.Flag{Kind: "duty", Parse: quantity.Duty, Text: "100%", Value: 1}
	f.distance.Kind, f.distance.Parse = "distance", quantity.MM
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(&f.freq, "freq", "the channel's frequency, in MHz or GHz")
	flags.Var(&f.power, "power", `the conducted power with tune-up, in mW, W or dBm; "9 ± 0.5 dBm" is read as 9.5`)
	flags.Var(&f.distance, "distance", "the distance from the body, in mm, cm or m")
	flags.Var(&f.gain, "gain", "the antenna gain, in dBi or dBd")
	flags.Var(&f.duty, "duty", "the duty cycle, if the power is not averaged yet: 0.5, 50% or 2ms/4.1ms")
	flags.StringVar(&f.population, "population", string(exposure.General), "general or occupational")
	flags.BoolVar(&f.together, "together", false, "the radios transmit at the same time; rows of the same name are one radio's channels")
	flags.StringVar(&f.exhibit, "exhibit", "", "also write the exhibit for a filing to this HTML `file`")
	flags.StringVar(&f.device, "device", "", "the device's `name` and approval numbers, for the exhibit")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
}

// completeWith offers the choices when a shell completes the flag.
func completeWith(cmd *cobra.Command, flag string, choices []string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

func ruleNames() (names []string) {
	for _, r := range exposure.AllRules() {
		names = append(names, string(r))
	}
	return names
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
func (f *radioFlags) radios(args []string) ([]exhibit.Radio, error) {
	switch {
	case len(args) > 0 && (f.freq.Text != "" || f.power.Text != ""):
		return nil, fmt.Errorf("give either a table or --freq and --power; if %q is part of a figure, write that with no space", args[0])
	case len(args) > 0:
		defaults := exhibit.Defaults{DutyCycle: f.duty.Value, GainDBi: f.gain.Value}
		if f.distance.Text != "" {
			defaults.DistanceMM = &f.distance.Value
		}
		return exhibit.ReadRadios(args[0], defaults)
	case f.freq.Text == "" || f.power.Text == "" || f.distance.Text == "":
		return nil, errors.New("give --freq, --power and --distance, as in --freq 2412MHz --power 9.5dBm --distance 5mm, or a table of radios")
	}
	return []exhibit.Radio{{
		FreqMHz: f.freq.Value, TuneUpMW: f.power.Value, DutyCycle: f.duty.Value, GainDBi: f.gain.Value, DistanceMM: f.distance.Value,
	}}, nil
}

// writeExhibit accepts only an HTML file name, so that a typing mistake cannot overwrite the table of radios.
func (f *radioFlags) writeExhibit(cmd *cobra.Command, write func(io.Writer, exhibit.Heading) error) error {
	if f.exhibit == "" {
		return nil
	}
	if extension := strings.ToLower(filepath.Ext(f.exhibit)); extension != ".html" && extension != ".htm" {
		return fmt.Errorf("--exhibit: give a name that ends in .html, not %q; a browser prints it to PDF", f.exhibit)
	}
	heading := exhibit.Heading{Device: f.device, Date: date.Of(time.Now())}
	if err := safefile.Write(f.exhibit, func(w io.Writer) error { return write(w, heading) }); err != nil {
		return fmt.Errorf("--exhibit: %s cannot be written: %w", f.exhibit, err)
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "Exhibit:", f.exhibit)
	return nil
}

// overLimitUnless gives the exit status of a judgement that has been printed, or the error of printing it.
func overLimitUnless(good bool, err error) error {
	if err == nil && !good {
		return exitOverLimit
	}
	return err
}
