package exposure

import (
	"fmt"
	"strconv"
)

var wcdma = Traits{
	Name: WCDMA, UsualWidthMHz: 4.8, HasTester: true, HasSecondary: true,
	Cellular: true, PowersDBm: cellularDBm,
	otherBandsMHz: [][2]float64{{699, 716}, {777, 798}, {814, 862}, {1428, 1463}, {1850, 2025}, {2300, 2620}},
	bands: []Band{
		umtsBand(1, 0, 9612, 9888), umtsBand(2, 0, 9262, 9538), umtsBand(3, 1525, 937, 1288), umtsBand(4, 1450, 1312, 1513),
		umtsBand(5, 0, 4132, 4233), umtsBand(6, 0, 4162, 4188), umtsBand(8, 340, 2712, 2863), umtsBand(19, 770, 312, 363),
	},
	aliases: map[string]string{"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6", "viii": "8", "xix": "19"},
	arrange: func(modes []*Mode) {
		for _, m := range where(modes, func(m *Mode) bool { return m.Secondary }) {
			m.gateOn(WCDMASecondary, modes[:1], nil)
		}
	},
	steps: map[Step]stepRule{WCDMASecondary: {"secondary-mode", wcdmaSecondary}},
}

func wcdmaSecondary(c Condition, earlier Trial, excessDB float64) Decision {
	const maxExcessDB = 0.25
	if excessDB > maxExcessDB {
		return c.after("KDB 941225 D01", earlier.scaledBy(excessDB), 1.2)
	}
	return Decision{Need: Reduced, Value: excessDB, Level: maxExcessDB, Unconfirmed: c.borrowed(),
		Reason: fmt.Sprintf("KDB 941225 D01: the power is %s ≤ 0.25 dB above that of %s", num(excessDB), earlier.Name)}
}

func umtsBand(number, offsetMHz, first, last int) Band {
	const guardKHz = 2400
	lowKHz, highKHz := offsetMHz*1000+first*200, offsetMHz*1000+last*200
	lowMHz, highMHz := float64(lowKHz-guardKHz)/1000, float64(highKHz+guardKHz)/1000
	return Band{strconv.Itoa(number), lowMHz, highMHz, false, []run{{first, last, lowKHz, 200}}}
}
