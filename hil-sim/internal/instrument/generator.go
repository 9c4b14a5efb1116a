package instrument

import (
	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/scpi"
	"sard/hil-sim/internal/world"
)

// generator stands for a signal generator and the amplifier behind it.
type generator struct {
	world            *world.World
	freqHz, levelDBm float64
	// offsetDB is the gain of an amplifier that the level is taken to include.
	offsetDB      float64
	on, modulated bool
}

// NewKeysightGenerator returns an E8257D.
func NewKeysightGenerator(w *world.World) *Text {
	return newGenerator(w, "Agilent Technologies,E8257D,SIM,1", "OUTPut:MODulation:[STATe]", "[SOURce#]:POWer:[LEVel]:[IMMediate]:[AMPLitude]")
}

// NewRSGenerator returns a Rohde & Schwarz SMB100A.
func NewRSGenerator(w *world.World) *Text {
	return newGenerator(w, "Rohde&Schwarz,SMB100A,SIM,1", "[SOURce#]:MODulation:[ALL]:[STATe]",
		"[SOURce#]:POWer:[POWer|LEVel]:[IMMediate]:[AMPLitude]")
}

func newGenerator(w *world.World, identity, modulationHeader, levelHeader string) *Text {
	g := &generator{world: w}
	g.reset()
	p := scpi.New(identity, g.reset)
	p.Number("[SOURce#]:FREQuency:[CW|FIXed]", &g.freqHz, scpi.Range{Min: 250e3, Max: 20e9, Units: scpi.Hertz}, g.settle)
	p.Number(levelHeader, &g.levelDBm, scpi.Range{Min: -135, Max: 36, Units: scpi.DBm}, g.settle)
	p.Switch("OUTPut#:[STATe]", &g.on, g.settle)
	p.Switch(modulationHeader, &g.modulated)
	p.Number("[SOURce#]:POWer:[LEVel]:[IMMediate]:OFFSet", &g.offsetDB, offsetRange, g.settle)
	return speakSCPI(w, fault.Generator, p, "\n", ":POW:OFFS -10")
}

func (g *generator) reset() {
	g.freqHz, g.levelDBm, g.on, g.modulated = 1e9, -135, false, true
	g.offsetDB = 0
	g.world.SetGenerator(nil)
}

func (g *generator) settle() {
	const settleSeconds = 0.01
	g.world.Clock.Spend(settleSeconds)
	var output *world.Carrier
	if g.on {
		output = &world.Carrier{FreqMHz: g.freqHz / 1e6, Level: world.FromDB(g.levelDBm - g.offsetDB - 30), Since: g.world.Clock.Now()}
	}
	g.world.SetGenerator(output)
}
