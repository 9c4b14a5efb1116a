package scpi

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// uncappedDBm is the most that a cell can allow. A lower cap that was left on would hold the device under its maximum.
const uncappedDBm = "33"

// planGSM makes a voice call for one slot, and a packet connection for more.
func (p *callPlan) planGSM(c Call, band int) error {
	const frameSlots, firstSlot, stepDB, fullGamma = 8, 2, 2, 3
	if c.Slots < 0 || c.Slots > frameSlots {
		return fmt.Errorf("GSM has 1 to %d slots, not %d", frameSlots, c.Slots)
	}
	fullLevel, fullDBm, maxSteps := 0, 30.0, 15.0
	if band < 1000 {
		fullLevel, fullDBm, maxSteps = 5, 33, 14
	}
	steps := 0
	if c.PowerDBm != nil {
		steps = int(max(0, min(maxSteps, (fullDBm-*c.PowerDBm)/stepDB)))
	}
	p.technology, p.cellSettings = gsm, []setting{{header: "BAND:BCCH", value: gsmBands[c.Band]}}
	p.power = setting{header: "RFSettings:PCL:TCH:CSWitched", value: strconv.Itoa(fullLevel + steps)}
	// A device in a silent call would otherwise leave out most of its bursts.
	p.limits = []setting{{header: "CELL:DTX", value: "OFF"}}
	if c.Slots <= 1 {
		return nil
	}
	enabled, first := slices.Repeat([]string{"OFF"}, frameSlots), min(firstSlot, frameSlots-c.Slots)
	for slot := range c.Slots {
		enabled[first+slot] = "ON"
	}
	const packets = "CONNection:PSWitched:"
	p.technology, p.limits, p.uplink = gprs, nil, []setting{
		{header: "CELL:PSDomain", value: "ON"}, {header: "CONNection:ASConfig", value: "OFF"},
		{header: packets + "SERVice", value: "TMA"}, {header: packets + "TLEVel", value: "GPRS"}, {header: packets + "CSCHeme:UL", value: "C1"},
		{header: packets + "SCONfig:ENABle:UL", value: strings.Join(enabled, ",")},
	}
	gammas := slices.Repeat([]string{strconv.Itoa(fullGamma + steps)}, frameSlots)
	p.power = setting{header: packets + "SCONfig:GAMMa:UL", value: strings.Join(gammas, ",")}
	return nil
}

// lteModulations has the tester's word for each, and a transport block size that it allows.
var lteModulations = map[string]string{"QPSK": "QPSK,6", "16QAM": "Q16,14", "64QAM": "Q64,21", "256QAM": "Q256,30"}

// lteUplink has the device send in every subframe that it may.
func lteUplink(c Call, band int) ([]setting, error) {
	const maxTDDConfig = 6
	all, modulation := int(5*c.BandwidthMHz), lteModulations[cmp.Or(c.Modulation, "QPSK")]
	if c.BandwidthMHz < 3 {
		all = 6
	}
	if c.Blocks == 0 {
		c.Blocks, c.FirstBlock = 1, all/2
	}
	switch {
	case modulation == "":
		return nil, fmt.Errorf("LTE has no modulation %.20q; use QPSK, 16QAM, 64QAM or 256QAM", c.Modulation)
	case c.Blocks < 0 || c.FirstBlock < 0 || c.Blocks > all-c.FirstBlock:
		return nil, fmt.Errorf("%d blocks from %d do not fit the %d of the channel", c.Blocks, c.FirstBlock, all)
	case c.TDDConfig < 0 || c.TDDConfig > maxTDDConfig:
		return nil, fmt.Errorf("LTE has no TDD configuration %d", c.TDDConfig)
	}
	frame := []setting{{header: "CELL:CPRefix", value: "NORMal", short: "NORM"}}
	if duplexMode(band) == "TDD" {
		// These give the longest uplink in a special subframe, on which the declared duty cycle rests.
		frame = []setting{
			{header: "CELL:PCC:ULDL", value: strconv.Itoa(c.TDDConfig)}, {header: "CELL:PCC:SSUBframe", value: "5"},
			{header: "CELL:CPRefix", value: "EXTended", short: "EXT"},
		}
	}
	return append(frame,
		setting{header: "CONNection:PCC:STYPe", value: "UDCHannels", short: "UDCH"},
		setting{header: "CONNection:PCC:UDCHannels:UL", value: fmt.Sprintf("%d,%d,%s", c.Blocks, c.FirstBlock, modulation)},
	), nil
}
