package scpi

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sard/drivers/internal/dialogue"
)

// Call is a connection with the device under test, at its maximum power unless it asks for another.
type Call struct {
	// Technology is "gsm", "wcdma" or "lte".
	Technology string
	// Band is "850", "900", "1800" or "1900" for GSM, and the 3GPP band's number otherwise.
	Band string
	// Channel is the uplink channel's number.
	Channel int
	// BandwidthMHz is that of an LTE cell.
	BandwidthMHz float64
	// PowerDBm, unless it is nil, is the burst power to ask for. GSM takes the next step up.
	PowerDBm *float64
	// Slots is the number of GSM's uplink slots. With more than one, the call is a GPRS connection in test mode A.
	Slots int
	// TDDConfig is the uplink-downlink configuration in one of LTE's TDD bands.
	TDDConfig int
	// Modulation is LTE's: QPSK (the default), 16QAM, 64QAM or 256QAM.
	Modulation string
	// Blocks resource blocks start at FirstBlock. The default is one, in the middle of the channel.
	Blocks, FirstBlock int
	// ByHand leaves the slots, the TDD pattern, the modulation and the blocks as somebody has set them.
	ByHand bool
}

// technology is one of the CMW500's signalling applications.
type technology struct {
	node, domain string
	// ready is the state in which the device can be called, and established that of a call.
	ready, established string
	channel, downlink  string
	downlinkDBm        float64
	// target is the header of the power that closed-loop control aims at.
	target string
}

var (
	gsm   = technology{"GSM", "CSWitched", "SYNC", "CEST", "RFSettings:CHANnel:TCH", "RFSettings:LEVel:TCH", -80, ""}
	wcdma = technology{"WCDMa", "CSWitched", "REG", "CEST", "RFSettings:CHANnel:UL", "RFSettings:COPower", -56.1, "UL:TPC:TPOWer"}
	lte   = technology{"LTE", "PSWitched", "ATT", "CEST", "RFSettings:CHANnel:UL", "DL:RSEPre:LEVel", -80, "UL:PUSCh:TPC:CLTPower"}

	// gprs is the packet domain of gsm.
	gprs = technology{"GSM", "PSWitched", "ATT", "TBF", gsm.channel, gsm.downlink, gsm.downlinkDBm, ""}

	technologies = []technology{gsm, wcdma, lte}

	gsmBands      = map[string]string{"850": "G085", "900": "G09", "1800": "G18", "1900": "G19"}
	lteBandwidths = map[float64]string{1.4: "B014", 3: "B030", 5: "B050", 10: "B100", 15: "B150", 20: "B200"}
)

func (t technology) configure(header string) string { return "CONFigure:" + t.node + ":SIGN:" + header }
func (t technology) cell() string                   { return "SOURce:" + t.node + ":SIGN:CELL:STATe" }
func (t technology) stateQuery() string             { return "FETCh:" + t.node + ":SIGN:" + t.domain + ":STATe?" }

func (t technology) action(action string) string {
	return "CALL:" + t.node + ":SIGN:" + t.domain + ":ACTion " + action
}

// setting is a header under CONFigure with its value, and the value's short form if it has one.
type setting struct{ header, value, short string }

// isReadAs allows for the ways in which a tester words numbers, switches and lists of them.
func (s setting) isReadAs(reply string) bool {
	switches := strings.NewReplacer("ON", "1", "OFF", "0")
	isSame := func(want, got string) bool {
		want, got = switches.Replace(strings.ToUpper(want)), switches.Replace(strings.ToUpper(strings.TrimSpace(got)))
		a, errWant := dialogue.Number(want)
		b, errGot := dialogue.Number(got)
		return want == got || errWant == nil && errGot == nil && a == b
	}
	return strings.EqualFold(reply, s.short) || slices.EqualFunc(strings.Split(s.value, ","), strings.Split(reply, ","), isSame)
}

// callPlan is a Call as the tester's settings. It holds none of the caller's text, so none can reach a command.
type callPlan struct {
	technology
	// cellSettings can change only while the cell is off.
	cellSettings []setting
	// uplink decides what the device sends: its slots, subframes, modulation and blocks.
	uplink []setting
	// limits would hold the device under its maximum if they stayed as the last user left them.
	limits           []setting
	onChannel, power setting
	// targetDBm is set in closed-loop control.
	targetDBm *float64
}

func planCall(c Call) (p callPlan, err error) {
	const maxBand, maxChannel = 255, 262143
	band, bandErr := strconv.Atoi(c.Band)
	isNumbered := bandErr == nil && band >= 1 && band <= maxBand
	operatingBand := "OB" + strconv.Itoa(band)
	switch {
	case c.Channel < 0 || c.Channel > maxChannel:
		return p, fmt.Errorf("%d is no channel number", c.Channel)
	case c.Technology == "gsm" && gsmBands[c.Band] != "":
		err = p.planGSM(c, band)
	case c.Technology == "wcdma" && isNumbered:
		p.technology, p.cellSettings = wcdma, []setting{{header: "CARRier:BAND", value: operatingBand}}
		p.power, p.limits = setting{header: "UL:TPC:SET", value: "ALL1"}, []setting{{header: "UL:MUEPower", value: uncappedDBm}}
	case c.Technology == "lte" && isNumbered:
		bandwidth, ok := lteBandwidths[c.BandwidthMHz]
		if !ok {
			return p, fmt.Errorf("LTE has no bandwidth of %g MHz; use 1.4, 3, 5, 10, 15 or 20", c.BandwidthMHz)
		}
		p.technology, p.cellSettings = lte, []setting{
			{header: "DMODe", value: duplexMode(band)},
			{header: "PCC:BAND", value: operatingBand},
			{header: "CELL:BANDwidth:DL", value: bandwidth},
		}
		p.power = setting{header: "UL:PUSCh:TPC:SET", value: "MAXPower", short: "MAXP"}
		p.limits = []setting{{header: "UL:PMAX", value: uncappedDBm}, {header: "CONNection:ASEMission", value: "NS01"}}
		p.uplink, err = lteUplink(c, band)
	default:
		return p, fmt.Errorf("no call can be made in %.20q band %.20q; use gsm with 850, 900, 1800 or 1900, "+
			"or wcdma or lte with the band's number", c.Technology, c.Band)
	}
	p.onChannel = setting{header: p.channel, value: strconv.Itoa(c.Channel)}
	if c.ByHand {
		p.uplink = nil
	}
	if c.PowerDBm != nil && err == nil {
		err = p.askFor(*c.PowerDBm)
	}
	return p, err
}

// askFor puts a power in the place of the maximum. One beyond the tester's range stays the maximum. planGSM does so for GSM.
func (p *callPlan) askFor(dBm float64) error {
	const minDBm, maxDBm = -50, 33
	switch {
	case !(dBm >= minDBm):
		return fmt.Errorf("a device cannot be asked for %g dBm; give %d or more", dBm, minDBm)
	case dBm <= maxDBm && p.target != "":
		p.power.value, p.power.short, p.targetDBm = "CLOop", "CLO", &dBm
	}
	return nil
}

// held are the settings that must last throughout a call.
func (p *callPlan) held() []setting {
	return slices.Concat(p.cellSettings, p.uplink, p.limits, []setting{p.onChannel, p.power})
}

func duplexMode(lteBand int) string {
	if lteBand >= 33 && lteBand <= 54 {
		return "TDD"
	}
	return "FDD"
}

// Validate says why a tester could not make the call. It needs no tester.
func (c Call) Validate() error {
	_, err := planCall(c)
	return err
}
