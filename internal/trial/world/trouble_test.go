package world

import "slices"

// trouble is what is special about a world. Its steps, each of which may be nil, come in the order of the fields.
type trouble struct {
	name string
	// sound is set where nothing is wrong with the device's steadiness, the files or the bench, so that a pass is due.
	sound bool
	// benchOnly and planOnly limit it to one of the two tests.
	benchOnly, planOnly bool
	// costly is set where it takes many scans, and is the planner's to meet. On the bench it comes a tenth as often.
	costly bool
	// extraDraws makes it come that many times more, through the planner alone.
	extraDraws int
	// choose picks a device to which it matters.
	choose func(*world, *recipe)
	// shape changes the radios before they get their fields, and reshape changes the fields.
	shape, reshape func(*world)
	// strike changes the files, the bench or the operator's script, once the truth is fixed.
	strike func(*world)
}

var noTrouble = trouble{name: "none", sound: true}

// troubles lists those of one of the two tests.
func troubles(onBench bool) []trouble {
	return slices.DeleteFunc(slices.Concat(hardSums, modernDevices, pttTroubles, silences, slips, benchTroubles, habitTroubles, rangeEdges), func(t trouble) bool {
		return t.benchOnly && !onBench || t.planOnly && onBench
	})
}

func troubleNames(onBench bool) []string {
	names := []string{noTrouble.name}
	for _, t := range troubles(onBench) {
		names = append(names, t.name)
	}
	return names
}

func drawTrouble(seed int64, onBench bool, name string) trouble {
	const plainShare = 0.25
	d, all := newDice(seed, troubleStream), troubles(onBench)
	if i := slices.IndexFunc(all, func(t trouble) bool { return t.name == name }); i >= 0 {
		return all[i]
	}
	if name == noTrouble.name || d.chance(plainShare) {
		return noTrouble
	}
	for _, t := range all {
		if !onBench {
			all = append(all, slices.Repeat([]trouble{t}, t.extraDraws)...)
		}
	}
	t := pick(d, all...)
	if onBench && t.costly && d.chance(0.9) {
		return noTrouble
	}
	return t
}
