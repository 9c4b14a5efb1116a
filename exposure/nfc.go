package exposure

// NFC couples through a coil, at a power that has no tolerance to scale to and no port to measure at.
var nfc = Traits{
	Name: NFC, DataOnly: true, otherBandsMHz: [][2]float64{{13.56, 13.56}},
	aliases: map[string]string{"": "13.56"},
	plans:   []BandPlan{{Name: "13.56", PartsMHz: [][2]float64{{13.56, 13.56}}}},
}
