package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"sard/exposure"
	"sard/internal/base/version"
	"sard/internal/base/yamlfile"
	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/input/lab"
	"sard/internal/service/journal"
	"sard/internal/service/station"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

type reprocessFlags struct{ out, rules, probe, bench string }

func newReprocessCommand() *cobra.Command {
	var flags reprocessFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "reprocess DIR",
		Short: "Evaluate a run's readings anew, with a corrected calibration or other rules",
		Long: "Evaluate a run's raw readings anew into another folder, and list the tests that are then missing.\n" +
			"The source is not touched. The exit status is that of the new verdict.",
		Example: "  sard reprocess runs/phone --probe corrected.yaml --out runs/phone-corrected\n" +
			"  sard reprocess runs/phone --rules tec-13016 --out runs/phone-india",
		Args: takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := flags.reprocess(cmd.Context(), args[0]); err != nil {
				return err
			}
			return writeDerived(cmd, flags.out, asJSON)
		},
	}
	cmd.Flags().StringVar(&flags.out, "out", "", "new `folder` for the result")
	cmd.Flags().StringVar(&flags.rules, "rules", "", "judge by this rule `set`")
	cmd.Flags().StringVar(&flags.probe, "probe", "", "take the calibration from this `file`")
	cmd.Flags().StringVar(&flags.bench, "bench", "", "take the calibrations, liquids and uncertainty from this bench `file`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print results.json instead of a table")
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	cmd.MarkFlagsMutuallyExclusive("probe", "bench")
	return cmd
}

// writeDerived writes the files of a run that was made from others, prints its results, and exits by its verdict.
func writeDerived(cmd *cobra.Command, dir string, asJSON bool) error {
	results, err := report.Write(journal.Records(dir), dir)
	if err == nil {
		err = writeResults(cmd.OutOrStdout(), &results, dir, asJSON)
	}
	if err != nil {
		return benchError{err}
	}
	return exitFor(results.Verdict)
}

func (f reprocessFlags) reprocess(ctx context.Context, source string) error {
	fix, err := f.correction()
	if err != nil {
		return err
	}
	if err := report.CheckOverwrite(journal.Records(f.out), f.out); err != nil {
		return err
	}
	if start := station.StartOf(source).Start; f.bench != "" && start != nil && start.Parts != nil {
		return errors.New("the run was merged from several benches; reprocess the part of that bench, and merge the parts again")
	}
	name := station.NewRunName()
	revision := postproc.Revision{Campaign: f.reviseCampaign, Bench: fix.revise, Version: version.String(), Now: time.Now().UTC()}
	return journal.Create(ctx, f.out, func(add func(*record.Record) error) error {
		err := postproc.Reprocess(journal.Records(source), revision, func(r *record.Record) error {
			r.Run = name
			return fromBench(add(r))
		})
		return cmp.Or(err, fix.checkProbe())
	})
}

// correction is what takes the place of a recorded bench's figures. It leaves the phantoms alone:
// the poses were read in them as they were taught then.
type correction struct {
	// probe and lab are nil where nothing is corrected.
	probe *lab.Probe
	lab   *lab.Lab
	// recorded are the serial numbers of the run's probes.
	recorded []string
}

func (f reprocessFlags) correction() (*correction, error) {
	switch {
	case f.probe != "":
		c := &correction{probe: &lab.Probe{}}
		return c, yamlfile.Read(f.probe, c.probe)
	case f.bench != "":
		file, err := bench.Load(f.bench)
		if err != nil {
			return nil, err
		}
		return &correction{probe: &file.Probe, lab: &file.Lab}, nil
	}
	return &correction{}, nil
}

// revise gives a calibration only to the probe that it is for, since a run may have used several.
func (c *correction) revise(recorded json.RawMessage) (json.RawMessage, error) {
	return bench.Revise(recorded, func(l *lab.Lab) {
		c.recorded = append(c.recorded, l.Probe.Serial)
		if c.probe != nil && c.probe.Serial == l.Probe.Serial {
			l.Probe = *c.probe
		}
		if c.lab != nil {
			l.Liquids, l.Equipment, l.Uncertainty = c.lab.Liquids, c.lab.Equipment, c.lab.Uncertainty
		}
	})
}

func (c *correction) checkProbe() error {
	if c.probe == nil || slices.Contains(c.recorded, c.probe.Serial) {
		return nil
	}
	return fmt.Errorf("the calibration is that of probe %s, and the run was measured with probe %s; give that one's",
		c.probe.Serial, c.recorded[0])
}

func (f reprocessFlags) reviseCampaign(recorded json.RawMessage) (json.RawMessage, error) {
	c, err := campaign.FromRecord(recorded)
	if err != nil || f.rules == "" {
		return recorded, err
	}
	c.Rules = exposure.Rules(f.rules)
	if err := c.Validate(); err != nil {
		return nil, err
	}
	return json.Marshal(c)
}
