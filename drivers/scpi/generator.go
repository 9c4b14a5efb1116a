package scpi

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
)

// generatorModel holds one maker's headers.
type generatorModel struct {
	dialogue.Models
	frequency, level, output, modulation, offset string
	// levelUnit is sent after the level, for models whose default unit can be changed on the front panel.
	levelUnit string
}

var generatorModels = map[string]generatorModel{
	modelKeysight: {
		Models:    dialogue.Models{Known: regexp.MustCompile(keysightMakers + `(E82\d\d|E44[2-3]\d|E4400|E8663|N51[6-9]\d|N9310|ESG|8648)`)},
		frequency: ":FREQ", level: ":POW", output: ":OUTP", modulation: ":OUTP:MOD", offset: ":POW:OFFS", levelUnit: " dBm",
	},
	"rs": {
		Models:    dialogue.Models{Known: regexp.MustCompile(rsMaker + `S[MG]`)},
		frequency: "SOUR:FREQ:CW", level: "SOUR:POW:POW", output: "OUTP:STAT", modulation: "SOUR:MOD:ALL:STAT", offset: "SOUR:POW:OFFS",
	},
}

// GeneratorConfig is the signal generator's part of a bench file.
type GeneratorConfig struct {
	// Model is keysight or rs.
	Model string `json:"model" required:"true" fold:"true"`
	// Address is tcp://host:port, a serial port's name or a VISA resource.
	Address string `json:"address" required:"true"`
	wire.Settings
	// MaxLevelDBm is a level that is never exceeded, to protect an amplifier.
	MaxLevelDBm *float64 `json:"max_level_dbm,omitempty"`
}

// Validate reports all that is wrong with the configuration.
func (c GeneratorConfig) Validate() error {
	l := wire.Problems(c.Settings, c.Address)
	checkModel(&l, c.Model, generatorModels)
	l.RequireRange("max_level_dbm", c.maxLevelDBm(), minAllowedDBm, maxAllowedDBm)
	return l.Err()
}

const minAllowedDBm, maxAllowedDBm = -150, 50

func (c GeneratorConfig) maxLevelDBm() float64 {
	return *cmp.Or(c.MaxLevelDBm, new(float64(maxAllowedDBm)))
}

// Generator is an open signal generator.
type Generator struct {
	link
	model       generatorModel
	maxLevelDBm float64
}

// OpenGenerator connects to a signal generator and checks its identity.
func OpenGenerator(ctx context.Context, c GeneratorConfig, o Options) (*Generator, error) {
	g := &Generator{model: generatorModels[c.Model], maxLevelDBm: c.maxLevelDBm()}
	err := g.open(ctx, instrument{
		role: "signal generator", key: "generator", model: c.Model, config: c, models: g.model.Models, endpoint: c.At(c.Address, defaultBaud),
	}, o)
	if err != nil {
		return nil, err
	}
	return g, nil
}

// On resets the generator, sets an unmodulated carrier with the output off, reads it back, and then switches the
// output on. If that fails, it switches the output off.
func (g *Generator) On(ctx context.Context, freqMHz, levelDBm float64) error {
	if err := checkFrequency(freqMHz); err != nil {
		return g.session.Wrap(err)
	}
	if !(levelDBm >= minAllowedDBm && levelDBm <= g.maxLevelDBm) {
		return g.session.Wrap(fmt.Errorf("the level must be %d to %g dBm, not %g", minAllowedDBm, g.maxLevelDBm, levelDBm))
	}
	return offOnError(ctx, g.do(ctx, func(l *dialogue.Line) error {
		if err := g.reset(ctx, l); err != nil {
			return err
		}
		if err := l.SetWord(ctx, g.model.modulation, "OFF", "0"); err != nil {
			return err
		}
		if err := l.SetNumber(ctx, g.model.frequency, math.Round(freqMHz*1e6), 1); err != nil {
			return err
		}
		if err := g.setLevel(ctx, l, math.Round(levelDBm*100)/100); err != nil {
			return err
		}
		return l.SetWord(ctx, g.model.output, "ON", "1")
	}), g.Off)
}

// reset ends any sweep, list or offset. With an offset, the level would read right and max_level_dbm protect nothing.
func (g *Generator) reset(ctx context.Context, l *dialogue.Line) error {
	if err := l.Set(ctx, dialogue.Reset); err != nil {
		return err
	}
	if err := g.switchOff(ctx, l); err != nil {
		return err
	}
	if err := l.SetNumber(ctx, g.model.offset, 0, 0); !dialogue.IsUnknown(err) {
		return err
	}
	return nil
}

func (g *Generator) setLevel(ctx context.Context, l *dialogue.Line, dBm float64) error {
	const toleranceDB = 0.051 // the coarsest generators step by 0.1 dB
	if err := l.Set(ctx, g.model.level+" "+dialogue.Decimal(dBm)+g.model.levelUnit); err != nil {
		return err
	}
	got, err := l.GetNumber(ctx, g.model.level+"?", 0)
	if err == nil && math.Abs(got-dBm) > toleranceDB {
		return fmt.Errorf("the level was set to %g dBm but reads %g; check the generator's limit and unit", dBm, got)
	}
	return err
}

// Off switches the output off, and reads that back.
func (g *Generator) Off(ctx context.Context) error {
	return g.do(ctx, func(l *dialogue.Line) error { return g.switchOff(ctx, l) })
}

func (g *Generator) switchOff(ctx context.Context, l *dialogue.Line) error {
	return l.SetWord(ctx, g.model.output, "OFF", "0")
}
