package instrument

// span is a run of uplink channels, evenly spaced from firstKHz.
type span struct{ first, last, firstKHz int }

// band is one of a technology's bands, under the tester's name for it.
type band struct {
	spans []span
	tdd   bool
	// fullPowerPCL is the GSM power control level for full power.
	fullPowerPCL float64
}

func (b band) middleChannel() int { return (b.spans[0].first + b.spans[0].last) / 2 }

func (b band) uplinkMHz(channel, spacingKHz int) (float64, bool) {
	for _, s := range b.spans {
		if channel >= s.first && channel <= s.last {
			return float64(s.firstKHz+(channel-s.first)*spacingKHz) / 1000, true
		}
	}
	return 0, false
}

func fdd(first, last, firstKHz int) band { return band{spans: []span{{first, last, firstKHz}}} }

func tdd(first, last, firstKHz int) band {
	return band{spans: []span{{first, last, firstKHz}}, tdd: true}
}

var gsmBands = map[string]band{
	"G085": {spans: []span{{128, 251, 824_200}}, fullPowerPCL: 5},
	"G09":  {spans: []span{{0, 124, 890_000}, {940, 1023, 873_200}}, fullPowerPCL: 5},
	"G18":  fdd(512, 885, 1_710_200),
	"G19":  fdd(512, 810, 1_850_200),
}

var wcdmaBands = map[string]band{
	"OB1":  fdd(9612, 9888, 1_922_400),
	"OB2":  fdd(9262, 9538, 1_852_400),
	"OB3":  fdd(937, 1288, 1_712_400),
	"OB4":  fdd(1312, 1513, 1_712_400),
	"OB5":  fdd(4132, 4233, 826_400),
	"OB6":  fdd(4162, 4188, 832_400),
	"OB8":  fdd(2712, 2863, 882_400),
	"OB19": fdd(312, 363, 832_400),
}

var lteBands = map[string]band{
	"OB1":  fdd(18000, 18599, 1_920_000),
	"OB2":  fdd(18600, 19199, 1_850_000),
	"OB3":  fdd(19200, 19949, 1_710_000),
	"OB4":  fdd(19950, 20399, 1_710_000),
	"OB5":  fdd(20400, 20649, 824_000),
	"OB7":  fdd(20750, 21449, 2_500_000),
	"OB8":  fdd(21450, 21799, 880_000),
	"OB12": fdd(23010, 23179, 699_000),
	"OB13": fdd(23180, 23279, 777_000),
	"OB14": fdd(23280, 23379, 788_000),
	"OB17": fdd(23730, 23849, 704_000),
	"OB18": fdd(23850, 23999, 815_000),
	"OB19": fdd(24000, 24149, 830_000),
	"OB20": fdd(24150, 24449, 832_000),
	"OB25": fdd(26040, 26689, 1_850_000),
	"OB26": fdd(26690, 27039, 814_000),
	"OB28": fdd(27210, 27659, 703_000),
	"OB30": fdd(27660, 27759, 2_305_000),
	"OB34": tdd(36200, 36349, 2_010_000),
	"OB38": tdd(37750, 38249, 2_570_000),
	"OB39": tdd(38250, 38649, 1_880_000),
	"OB40": tdd(38650, 39649, 2_300_000),
	"OB41": tdd(39650, 41589, 2_496_000),
	"OB42": tdd(41590, 43589, 3_400_000),
	"OB43": tdd(43590, 45589, 3_600_000),
	"OB48": tdd(55240, 56739, 3_550_000),
	"OB66": fdd(131972, 132671, 1_710_000),
	"OB71": fdd(133122, 133471, 663_000),
}
