// Package sard runs a SAR campaign from a Go program, as `sard run` does. See docs/architecture.md.
package sard

import (
	"context"
	"errors"
	"fmt"

	"github.com/rs/zerolog"

	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/service/station"
	"sard/postproc"
	"sard/record"
)

// Campaign is a device and the rules to judge it by, read and found sound.
type Campaign struct{ parsed *campaign.Campaign }

// LoadCampaign reads a campaign file and the tables that it points at. An error gives the file and line of each fault.
func LoadCampaign(path string) (*Campaign, error) {
	parsed, err := campaign.Load(path)
	if err != nil {
		return nil, err
	}
	return &Campaign{parsed}, nil
}

// Bench is a bench file that was found sound. Each run reads it again, and so sees the day's liquid.
type Bench struct {
	nameOrPath string
	simulated  bool
}

// LoadBench reads a bench file, or the built-in one of that name, such as "sim". It opens no instrument.
func LoadBench(nameOrPath string) (*Bench, error) {
	file, err := bench.Load(nameOrPath)
	if err != nil {
		return nil, err
	}
	return &Bench{nameOrPath, file.Simulator != nil}, nil
}

// Options describe one run.
type Options struct {
	// Dir is the folder for the records, results.json and report.html. An unfinished run of the campaign there is resumed.
	Dir string
	// Strategy is smart by default.
	Strategy record.Strategy
	// Scene starts the simulator of a simulated bench, with what the device radiates.
	Scene *hilsim.Scene
	// Prompt shows the operator what to do, and returns nil once that is done; an error ends the run. Its context
	// ends if the prompt is withdrawn. A real bench needs it. On a simulated one it replaces the simulated operator.
	Prompt func(context.Context, record.Prompt) error
	// CheckOverride is the reason for measuring with no current system check.
	CheckOverride string
	// OnRecord is shown each record as it is written. The bench waits for it.
	OnRecord func(record.Record)
	Log      zerolog.Logger
}

// Run measures until the verdict. When ctx ends it stops the robot, lifts the probe and switches the RF off.
// It returns results whenever the run has records. Its error is set if there is no verdict, or if the bench
// could not be made safe, which must then be shown to the operator whatever the verdict.
func Run(ctx context.Context, c *Campaign, b *Bench, o Options) (*postproc.Results, error) {
	switch {
	case c == nil || c.parsed == nil || b == nil || o.Dir == "":
		return nil, errors.New("a run needs a campaign from LoadCampaign, a bench from LoadBench, and Options.Dir")
	case o.Prompt == nil && !b.simulated:
		return nil, errors.New("a real bench needs an operator; set Options.Prompt")
	case o.Scene == nil && b.nameOrPath == bench.Sim:
		return nil, errors.New("the simulated bench needs to know what the device radiates; set Options.Scene")
	}
	job, err := station.CampaignJob(c.parsed, o.Strategy, 0)
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var s *station.Station
	withdraw := func() {}
	observe := func(r record.Record) {
		if o.OnRecord != nil {
			o.OnRecord(r)
		}
		if r.State != nil {
			withdraw()
		}
		if r.Prompt != nil && o.Prompt != nil {
			var open context.Context
			open, withdraw = context.WithCancel(ctx)
			go o.answer(open, s, *r.Prompt, stop)
		}
	}
	s, err = station.Open(ctx, station.Options{Bench: b.nameOrPath, Scene: o.Scene, ByHand: o.Prompt != nil, Observe: observe, Log: o.Log})
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return s.Run(ctx, station.Work{Job: job, Dir: o.Dir, CheckOverride: o.CheckOverride})
}

func (o Options) answer(ctx context.Context, s *station.Station, p record.Prompt, stop context.CancelCauseFunc) {
	err := o.Prompt(ctx, p)
	if err == nil && ctx.Err() == nil {
		_, err = s.Execute(record.VerbConfirm, record.Command{Prompt: p.ID, By: "the program"})
	}
	if err != nil && ctx.Err() == nil {
		stop(fmt.Errorf("prompt %s was not answered: %w", p.ID, err))
	}
}
