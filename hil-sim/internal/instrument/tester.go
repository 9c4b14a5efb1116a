package instrument

import (
	"strconv"
	"strings"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/scpi"
	"sard/hil-sim/internal/world"
)

var (
	gsm = technology{
		name: "GSM", domain: "CSWitched", bands: gsmBands, firstBand: "G09", spacingKHz: 200, frameMS: 60.0 / 13, ready: "SYNC",
		bandHeader: "BAND:BCCH", channelHeader: "RFSettings:CHANnel:TCH", levelHeader: "RFSettings:LEVel:TCH",
	}
	wcdma = technology{
		name: "WCDMa", domain: "CSWitched", bands: wcdmaBands, firstBand: "OB1", spacingKHz: 200, ready: "REG",
		bandHeader: "[CARRier#]:BAND", channelHeader: "RFSettings:[CARRier#]:CHANnel:UL", levelHeader: "RFSettings:[CARRier#]:COPower",
	}
	lte = technology{
		name: "LTE", domain: "PSWitched", bands: lteBands, firstBand: "OB1", spacingKHz: 100, ready: "ATT",
		bandHeader: "[PCC]:BAND", channelHeader: "RFSettings:[PCC]:CHANnel:UL", levelHeader: "DL:[PCC]:RSEPre:LEVel",
	}
)

var targetRange = scpi.Range{Min: -50, Max: 33, Units: scpi.DBm}

// Tester is a CMW500, with a device that registers and answers calls by itself.
type Tester struct {
	*Text
	cells []*cell
}

// NewTester returns a tester with every cell off.
func NewTester(w *world.World) *Tester {
	t := &Tester{cells: []*cell{{technology: gsm, world: w}, {technology: wcdma, world: w}, {technology: lte, world: w}}}
	t.reset()
	p := scpi.New("Rohde&Schwarz,CMW,SIM,1", t.reset)
	for _, c := range t.cells {
		c.register(p)
	}
	t.cells[0].registerGSM(p)
	t.cells[0].registerPackets(p)
	t.cells[1].registerWCDMA(p)
	t.cells[2].registerLTE(p)
	t.cells[2].registerLTEUplink(p)
	t.Text = speakSCPI(w, fault.Tester, p, "\n", "CONF:GSM:SIGN:CELL:DTX ON", "CONF:WCDM:SIGN:UL:MUEP 10",
		"CONF:LTE:SIGN:UL:PMAX 10", "CONF:LTE:SIGN:CONN:ASEM NS04", "CONF:LTE:SIGN:CELL:ULDL 5")
	return t
}

func (t *Tester) reset() {
	for _, c := range t.cells {
		c.reset()
	}
}

// Watch lets an established call drop, as it also does when the tester no longer hears the device.
func (t *Tester) Watch() {
	for _, c := range t.cells {
		if c.established() && (c.world.CallIsSilent() || c.world.Strikes(fault.Tester, fault.DroppedCall)) {
			c.release()
		}
	}
}

func (c *cell) header(root, rest string) string { return root + ":" + c.name + ":SIGN#:" + rest }

func (c *cell) setting(rest string) string { return c.header("CONFigure", rest) }

func (c *cell) register(p *scpi.Parser) {
	loss := scpi.Range{Min: -50, Max: 90, Units: scpi.Decibels}
	p.Set(c.header("SOURce", "CELL:STATe"), c.switchCell)
	p.Report(c.header("SOURce", "CELL:STATe"), c.onOff)
	p.Report(c.header("SOURce", "CELL:STATe:ALL"), c.adjustment)
	p.Set(c.header("ROUTe", "SCENario:SCELl"), c.setRoute)
	p.Report(c.header("ROUTe", "SCENario:SCELl"), func() string { return c.route })
	p.Number(c.setting("RFSettings:[PCC|CARRier#]:EATTenuation:INPut"), &c.inputDB, loss)
	p.Number(c.setting("RFSettings:[PCC|CARRier#]:EATTenuation:OUTPut"), &c.outputDB, loss)
	p.Set(c.setting(c.bandHeader), c.setBand)
	p.Report(c.setting(c.bandHeader), func() string { return c.band })
	p.Set(c.setting(c.channelHeader), c.setChannel)
	p.Report(c.setting(c.channelHeader), func() string { return strconv.Itoa(c.channel) })
	p.Number(c.setting(c.levelHeader), &c.levelDBm, scpi.Range{Min: -130, Max: 0, Units: scpi.DBm})
	p.Set(c.header("CALL", c.domain+":ACTion"), func(args string) *scpi.Error { return c.act(args, false) })
	p.Report(c.header("FETCh", c.domain+":STATe"), func() string { return c.stateOf(false) })
}

func (c *cell) setRoute(args string) *scpi.Error {
	route := strings.ToUpper(strings.ReplaceAll(args, " ", ""))
	parts := strings.Split(route, ",")
	if len(parts) != 4 {
		return scpi.ErrMissing
	}
	for i, prefix := range []string{"RF", "RX", "RF", "TX"} {
		if !strings.HasPrefix(parts[i], prefix) {
			return scpi.ErrIllegalValue
		}
	}
	c.route = route
	return nil
}

func (c *cell) registerGSM(p *scpi.Parser) {
	p.Number(c.setting("RFSettings:PCL:TCH:CSWitched"), &c.pcl, scpi.Range{Max: 31, Whole: true}, c.transmit)
}

func (c *cell) registerWCDMA(p *scpi.Parser) {
	p.Number(c.setting("UL:MUEPower"), &c.capDBm, targetRange, c.transmit)
	p.Choice(c.setting("UL:[CARRier#]:TPC:SET"), &c.tpc, "ALL1|ALL0|CLOop|ALTernating", c.transmit)
	p.Number(c.setting("UL:[CARRier#]:TPC:TPOWer"), &c.targetDBm, targetRange, c.transmit)
	p.Report(c.setting("UL:[CARRier#]:TPC:STATe"), func() string {
		switch {
		case !c.established():
			return "IDLE"
		case c.backoffDB() == 0:
			return "MAXP"
		}
		return "TPL"
	})
}

func (c *cell) registerLTE(p *scpi.Parser) {
	p.Choice(c.setting("[PCC]:DMODe"), &c.duplex, "FDD|TDD", c.followDuplex)
	p.Choice(c.setting("CELL:BANDwidth:[PCC]:DL"), &c.width, "B014|B030|B050|B100|B150|B200")
	p.Choice(c.setting("UL:[PCC]:PUSCh:TPC:SET"), &c.tpc, "MAXPower|MINPower|CLOop|CONStant", c.transmit)
	p.Number(c.setting("UL:[PCC]:PUSCh:TPC:CLTPower"), &c.targetDBm, targetRange, c.transmit)
	p.Report(c.header("SENSe", "RRCState"), func() string {
		if c.established() {
			return "CONN"
		}
		return "IDLE"
	})
}
