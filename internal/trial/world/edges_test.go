package world

// The radios at the edges of the bench's range: Wi-Fi above 6 GHz, and NFC.
var (
	wifi6 = band{"WLAN 6", "wifi", [2]float64{5945, 7065}, []float64{6025, 6185, 6505, 6665, 6985}, 160, 17, false, 2.6, nil, nil}
	nfc   = band{"NFC", "nfc", [2]float64{13.56, 13.56}, []float64{13.56}, 0, 30, false, 16, nil, nil}
)

var rangeEdges = []trouble{
	{name: "six-ghz", sound: true, costly: true, extraDraws: 2, choose: chooseSixGHz, strike: func(w *world) { w.giveIncidentDensity(true) }},
	{name: "incident-density-left-out", planOnly: true, choose: func(w *world, r *recipe) {
		chooseSixGHz(w, r)
		w.rules, r.ratio = pick(w.dice, fccKDB, fcc2021), w.drawRatio(0.1)
	}, strike: func(w *world) { w.giveIncidentDensity(false) }},
	{name: "nfc", sound: true, extraDraws: 2, choose: chooseNFC, shape: shapeNFC},
	{name: "nfc-in-no-sum", planOnly: true, choose: func(w *world, r *recipe) {
		chooseNFC(w, r)
		r.ratio = w.justOver()
	}, shape: shapeNFC, strike: func(w *world) {
		w.tell("the campaign has no sum with NFC")
		w.file.Simultaneous = nil
	}},
}

func chooseSixGHz(w *world, r *recipe) {
	w.becomeOrdinary(r)
	w.rules, w.hotspot = pick(w.dice, fccKDB, fcc2021, rss5, rss6, icnirp), false
	*r = recipe{bands: []band{wifi6}, ratio: w.drawRatio(0.6), oneAntenna: w.chance(0.5)}
	if !w.onBench && w.chance(0.5) {
		r.bands, r.inSet = append(r.bands, pick(w.dice, oneChannelBands...)), 2
	}
}

// giveIncidentDensity draws what a free-space probe would find, which only the FCC limits.
func (w *world) giveIncidentDensity(inCampaign bool) {
	const limitWM2 = 10
	if !w.inUSA() {
		return
	}
	ratio := w.drawRatio(0.3)
	if ratio > w.truth.ratio {
		w.truth = truth{ratio, "the incident power density"}
	}
	if inCampaign {
		w.file.Radios[0].IncidentDensity = []densityEntry{{round(ratio*limitWM2, 2), "another system"}}
	} else {
		w.tell("the campaign gives no incident density")
	}
}

// absorbedExcess is how much nearer to its limit a radio's absorbed power density is than its SAR, and at least 1.
func (w *world) absorbedExcess(r *radio, p *position) float64 {
	const kgPerM2, limitWM2 = 20, 20
	f := r.fields[p]
	if r.edgesMHz[1] <= 6000 || w.inUSA() || len(f.lobes) == 0 {
		return 1
	}
	return max(1, kgPerM2*f.highest(side8g)/limitWM2/(f.highest(p.cubeMM)/p.limit))
}

func chooseNFC(w *world, r *recipe) {
	if w.onBench || w.chance(0.6) {
		w.become(r, watch)
	} else {
		w.become(r, other)
	}
	w.rules = pick(w.dice, fccKDB, fcc2021, rss5, rss6, icnirp)
	*r = recipe{bands: []band{pick(w.dice, oneChannelBands...), nfc}, inSet: 2, oneAntenna: w.chance(0.7), hotExposure: limb, ratio: w.drawRatio(0.6)}
}

// shapeNFC takes away the tolerance, since NFC is tested as it transmits.
func shapeNFC(w *world) {
	r := w.radios[1]
	r.exposures = []string{limb}
	r.signals[0].conductedDBm = r.signals[0].tuneUpDBm
}
