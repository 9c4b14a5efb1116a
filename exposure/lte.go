package exposure

import (
	"strconv"
	"strings"
)

var lte = Traits{
	Name: LTE, UsualWidthMHz: 10, HasTester: true, CellInBand: true, TDDConfigs: true, WideChannels: true,
	Modulations: []Modulation{QPSK, QAM}, Allocations: []Allocation{OneRB, HalfRB, FullRB},
	Cellular: true, PowersDBm: cellularDBm,
	bands: lteBands, otherBandsMHz: otherLTEBandsMHz, arrange: arrangeLTE, unlisted: unlistedLTE,
	channels: lteChannelRules, steps: lteSteps,
	regional: map[string]allocations{"42": {USA: {{3450, 3550}}, Canada: {{3450, 3600}}}},
	widthsMHz: widthsByBand(map[[2]float64]string{
		{1.4, 10}: "5 8 12", {1.4, 15}: "26", {1.4, 20}: "2 3 4 25 66", {3, 20}: "28",
		{5, 10}: "13 14 17 30", {5, 15}: "18 19 34", {5, 20}: "1 7 20 38 39 40 41 42 43 48 71",
	}),
	dutyDoubt: func(test, inUse float64, _, tdd bool) string {
		if tdd && (inUse < 0.63 || test == 1) {
			return "the band is TDD, which is tested at its highest uplink duty: tdd_config 0, or 0.633"
		}
		return ""
	},
}

var lteBands = []Band{
	lteBand(1, 1920, 18000, 18599), lteBand(2, 1850, 18600, 19199), lteBand(3, 1710, 19200, 19949), lteBand(4, 1710, 19950, 20399),
	lteBand(5, 824, 20400, 20649), lteBand(7, 2500, 20750, 21449), lteBand(8, 880, 21450, 21799), lteBand(12, 699, 23010, 23179),
	lteBand(13, 777, 23180, 23279), lteBand(14, 788, 23280, 23379), lteBand(17, 704, 23730, 23849), lteBand(18, 815, 23850, 23999),
	lteBand(19, 830, 24000, 24149), lteBand(20, 832, 24150, 24449), lteBand(25, 1850, 26040, 26689), lteBand(26, 814, 26690, 27039),
	lteBand(28, 703, 27210, 27659), lteBand(30, 2305, 27660, 27759), lteBand(34, 2010, 36200, 36349), lteBand(38, 2570, 37750, 38249),
	lteBand(39, 1880, 38250, 38649), lteBand(40, 2300, 38650, 39649), lteBand(41, 2496, 39650, 41589), lteBand(42, 3400, 41590, 43589),
	lteBand(43, 3600, 43590, 45589), lteBand(48, 3550, 55240, 56739), lteBand(66, 1710, 131972, 132671), lteBand(71, 663, 133122, 133471),
}

var otherLTEBandsMHz = [][2]float64{
	{410, 417}, {450, 458}, {663, 862}, {874, 915}, {1427, 1517}, {1626, 1710}, {1900, 2025}, {2300, 2400}, {2483, 2496},
	{3300, 3800}, {5150, 5925},
}

// cellularDBm runs from a deep cut in power near the body to above the highest power class.
var cellularDBm = [2]float64{6, 35}

func widthsByBand(bandsByWidths map[[2]float64]string) map[string][2]float64 {
	widths := map[string][2]float64{}
	for mhz, bands := range bandsByWidths {
		for _, name := range strings.Fields(bands) {
			widths[name] = mhz
		}
	}
	return widths
}

func lteBand(number, lowMHz, first, last int) Band {
	tdd := number >= 33 && number <= 53
	return Band{strconv.Itoa(number), float64(lowMHz), float64(lowMHz + (last-first+1)/10), tdd, []run{{first, last, lowMHz * 1000, 100}}}
}

// TDDDuty returns the uplink on-time of an LTE TDD configuration, 0 to 6, with the longest
// special subframe: two symbols with the extended cyclic prefix.
func TDDDuty(configuration int) (duty float64, known bool) {
	frames := [...]struct{ uplink, special float64 }{{6, 2}, {4, 2}, {2, 2}, {3, 1}, {2, 1}, {1, 1}, {5, 2}}
	if configuration < 0 || configuration >= len(frames) {
		return 0, false
	}
	f := frames[configuration]
	return (f.uplink + f.special*2/12) / 10, true
}
