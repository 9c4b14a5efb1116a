package exposure

var bluetooth = Traits{
	Name: Bluetooth, UsualWidthMHz: 4, DataOnly: true, PowersDBm: [2]float64{-40, 27},
	DutyLimit: 5.0 / 6, // a packet of five slots, and one for the answer
	aliases:   map[string]string{"": "classic", "2.4": "classic", "ble": "le"},
	plans:     []BandPlan{bluetoothPlan("classic"), bluetoothPlan("le"), bluetoothPlan("le-index")},
	bands: []Band{
		{"classic", 2400, 2483.5, false, []run{{0, 78, 2_402_000, 1000}}},
		{"le", 2400, 2483.5, false, []run{{0, 39, 2_402_000, 2000}}},
		{"le-index", 2400, 2483.5, false, []run{
			{0, 10, 2_404_000, 2000}, {11, 36, 2_428_000, 2000}, {37, 38, 2_402_000, 24_000}, {39, 39, 2_480_000, 2000},
		}},
	},
}

// bluetoothPlan ends as far above the last channel as it starts below the first, so that its middle is theirs.
func bluetoothPlan(name string) BandPlan {
	return BandPlan{Name: name, Numbering: name, PartsMHz: [][2]float64{{2400, 2482}}}
}
