package world

import "slices"

// bandPlan is a band that a campaign gives by its name, as the oracle knows it.
type bandPlan struct {
	technology, band string
	// partsMHz are those of the world's region. The table has the USA's.
	partsMHz [][2]float64
	// widthMHz is that of the widest channel.
	widthMHz float64
	// inner is a band that lies inside this one, or that its tests may stand for.
	inner *bandPlan
}

func planOf(technology, band string, lowMHz, highMHz, widthMHz float64) *bandPlan {
	return &bandPlan{technology: technology, band: band, partsMHz: [][2]float64{{lowMHz, highMHz}}, widthMHz: widthMHz}
}

func (p *bandPlan) holding(inner *bandPlan) *bandPlan {
	p.inner = inner
	return p
}

var (
	olderPlans = []*bandPlan{
		planOf("gsm", "850", 824, 849, 0.4), planOf("gsm", "1900", 1850, 1910, 0.4),
		planOf("wcdma", "2", 1850, 1910, 4.8), planOf("wcdma", "5", 824, 849, 4.8),
	}
	lte41Plan = planOf("lte", "41", 2496, 2690, 20).holding(planOf("lte", "38", 2570, 2620, 20))
	ltePlans  = []*bandPlan{
		planOf("lte", "12", 699, 716, 10).holding(planOf("lte", "17", 704, 716, 10)),
		planOf("lte", "26", 814, 849, 15).holding(planOf("lte", "5", 824, 849, 10)),
		planOf("lte", "25", 1850, 1915, 20).holding(planOf("lte", "2", 1850, 1910, 20)),
		planOf("lte", "66", 1710, 1780, 20).holding(planOf("lte", "4", 1710, 1755, 20)),
		lte41Plan,
	}
	nrPlans = []*bandPlan{
		planOf("nr", "n71", 663, 698, 20), planOf("nr", "n66", 1710, 1780, 40),
		planOf("nr", "n41", 2496, 2690, 100).holding(planOf("nr", "n38", 2570, 2620, 40)),
		{"nr", "n77", [][2]float64{{3450, 3550}, {3700, 3980}}, 100, &bandPlan{"nr", "n78", [][2]float64{{3450, 3550}, {3700, 3800}}, 100, nil}},
	}
	wifiPlans = []*bandPlan{
		planOf("wifi", "2.4", 2402, 2472, 20), planOf("wifi", "5.3", 5250, 5330, 20).holding(planOf("wifi", "5.2", 5170, 5250, 20)),
		planOf("wifi", "5.8", 5735, 5835, 20),
	}
	classicPlan = planOf("bluetooth", "classic", 2401, 2481, 2)

	// These differ from the USA's.
	canadianParts = map[string][2]float64{"n77": {3450, 3980}, "n78": {3450, 3800}}
	europeanParts = map[string][2]float64{"n77": {3300, 4200}, "n78": {3300, 3800}, "2.4": {2402, 2482}}

	// tddDuty is the uplink's share of the time in LTE's configurations 0 and 1.
	tddDuty = []float64{0.6333, 0.4333}
)

// named makes the band of a plan in the world's region, with the low, middle and high channel of each part.
func (w *world) named(of *bandPlan) band {
	p, regional := *of, europeanParts
	if w.inCanada() {
		regional = canadianParts
	}
	if part, differs := regional[p.band]; differs && !w.inUSA() {
		p.partsMHz = [][2]float64{part}
	}
	b := band{name: p.technology + " " + p.band, technology: p.technology, plan: &p, modes: w.drawLadder(&p)}
	b.edgesMHz = [2]float64{p.partsMHz[0][0], p.partsMHz[len(p.partsMHz)-1][1]}
	b.tuneUpDBm = map[string]float64{"gsm": 31, "wcdma": 24, "lte": 24, "nr": 24, "wifi": 20, "bluetooth": 18}[p.technology]
	b.decayMM = min(19, 21_000/b.edgesMHz[1])
	for _, part := range p.partsMHz {
		low, high := part[0]+p.widthMHz/2, part[1]-p.widthMHz/2
		middle := round((low+high)/2, 0)
		if p.technology == "wifi" && low > 5000 {
			middle = low + 20*round((high-low)/40, 0)
		}
		b.channelsMHz = append(b.channelsMHz, slices.Compact([]float64{round(low, 1), middle, round(high, 1)})...)
	}
	return b
}

func (b band) partOf(freqMHz float64) int {
	if b.plan == nil {
		return 0
	}
	return slices.IndexFunc(b.plan.partsMHz, func(part [2]float64) bool { return freqMHz <= part[1] })
}

// overlaps reports whether the band is too narrow for three channels side by side, so that the middle one stands for all.
func (b band) overlaps() bool {
	return b.plan != nil && slices.ContainsFunc(b.plan.partsMHz, func(part [2]float64) bool { return part[1]-part[0] < 3*b.plan.widthMHz })
}

// listsEveryChannel reports whether the rules ask for no channel but the oracle's, so that each can have its own tune-up limit.
func (b band) listsEveryChannel() bool {
	if b.edgesMHz[1] > 6000 {
		return false
	}
	return b.plan == nil || b.edgesMHz[1]-b.edgesMHz[0] <= 100 && !slices.ContainsFunc(b.modes, func(m modeKind) bool { return m.widthMHz > 0 })
}

func (b band) isTDD() bool { return b.technology == "lte" && b.edgesMHz[0] > 2400 }

// tddConfig is the configuration with the most uplink that the mode's power class may use.
func (m modeKind) tddConfig() int {
	if m.powerClass == 2 {
		return 1
	}
	return 0
}

var slotModes = []modeKind{
	{name: "voice", slots: 1, offsetsDB: []float64{0}}, {name: "2 slots", slots: 2, offsetsDB: []float64{-1.5, -3, -3.5}},
	{name: "3 slots", slots: 3, offsetsDB: []float64{-3, -4.8, -6}}, {name: "4 slots", slots: 4, offsetsDB: []float64{-4, -6, -7}},
}

// drawLadder gives a band its modes.
func (w *world) drawLadder(p *bandPlan) []modeKind {
	switch {
	case p.technology == "lte" || p.technology == "nr":
		return w.drawBlockModes(p)
	case p.band == "2.4":
		return wifi2Modes
	}
	return map[string][]modeKind{"gsm": slotModes, "wcdma": umtsModes, "wifi": wifi5Modes}[p.technology]
}

// drawBlockModes has the modes that the rules require of LTE or NR, and some of the others.
func (w *world) drawBlockModes(p *bandPlan) []modeKind {
	base, second := "qpsk", "bpsk"
	if p.technology == "nr" && w.chance(0.5) {
		base, second = second, base
	}
	mode := func(modulation, allocation string, offsetsDB ...float64) modeKind {
		return modeKind{name: modulation + " " + allocation, modulation: modulation, allocation: allocation, offsetsDB: offsetsDB}
	}
	modes := []modeKind{mode(base, "1rb", 0), mode(base, "half", -1, 0, 0.5), mode(base, "full", -1.5, -1, 0, 1), mode("qam", "1rb", -1, 0.4, 1)}
	like := func(name string, offsetsDB ...float64) *modeKind {
		modes = append(modes, mode(base, "1rb", offsetsDB...))
		modes[len(modes)-1].name = name
		return &modes[len(modes)-1]
	}
	const share = 0.25
	if p.technology == "nr" && w.chance(2*share) {
		modes = append(modes, pick(w.dice, mode(second, "1rb", -0.5, 0.4, 1.5), mode("cp-ofdm", "1rb", -1.5, 0.4, 1.5)))
	}
	if w.chance(share) {
		like("narrow", -0.5, 0.4, 1.5).widthMHz = map[string]float64{"lte": 5, "nr": 10}[p.technology]
	}
	if w.chance(share) {
		like("downlink CA", -0.5, 0.2, 1.5).aggregation = "downlink"
	}
	if w.chance(share) {
		like("uplink CA", -1, 0, 1.5).aggregation = "uplink"
	}
	if p.partsMHz[0][0] > 2400 && w.chance(2*share) {
		like("class 2", 1.5, 3).powerClass = 2
	}
	return modes
}
