package world

import "slices"

func (w *world) radiosWhere(keep func(*radio) bool) []*radio {
	return slices.DeleteFunc(slices.Clone(w.radios), func(r *radio) bool { return !keep(r) })
}

// namesakes are the radio on each of its antennas.
func (w *world) namesakes(r *radio) []*radio {
	return w.radiosWhere(func(o *radio) bool { return o.name == r.name })
}

func (w *world) slotOf(r *radio) slot { return slot{r.name, w.namesakes(r)} }

func (w *world) setOf(exposures []string, radios ...*radio) set {
	s := set{exposures: exposures}
	for _, r := range radios {
		s.slots = append(s.slots, w.slotOf(r))
	}
	return s
}

func (s set) has(r *radio) bool {
	return slices.ContainsFunc(s.slots, func(o slot) bool { return slices.Contains(o.radios, r) })
}

// addSet leaves out the slots that are empty, and the set if it then has only one.
func (w *world) addSet(s set) {
	if s.slots = slices.DeleteFunc(s.slots, func(o slot) bool { return len(o.radios) == 0 }); len(s.slots) > 1 {
		w.sets = append(w.sets, s)
	}
}

// groupByKey gives some radios the key `group`.
func (w *world) groupByKey(name string, keep func(*radio) bool) slot {
	s := slot{name, w.radiosWhere(keep)}
	for _, r := range s.radios {
		r.group = name
	}
	return s
}

// groupByList adds the radios of a technology to `groups`, often on one antenna only.
func (w *world) groupByList(name, technology string) slot {
	s, entry := slot{name, w.radiosWhere(func(r *radio) bool { return r.technology == technology })}, groupEntry{Name: name}
	if len(s.radios) == 0 {
		return s
	}
	if w.chance(0.5) {
		entry.Antennas = []string{pick(w.dice, s.radios...).antenna}
		s.radios = slices.DeleteFunc(s.radios, func(r *radio) bool { return r.antenna != entry.Antennas[0] })
	}
	for _, r := range s.radios {
		if !slices.Contains(entry.Radios, r.name) {
			entry.Radios = append(entry.Radios, r.name)
		}
	}
	w.groups = append(w.groups, entry)
	return s
}

// addGroupSets has any cellular radio transmit with any Wi-Fi and with Bluetooth, and may add EN-DC and an aggregated pair.
func (w *world) addGroupSets() {
	cellular := w.groupByKey("cellular", func(r *radio) bool { return r.isCellular() })
	wlan := w.groupByKey("wlan", func(r *radio) bool { return r.technology == "wifi" })
	short := w.groupByKey("short range", func(r *radio) bool { return r.technology == "bluetooth" })
	w.addSet(set{slots: []slot{cellular, wlan, short}})
	has := func(technology string) bool {
		return slices.ContainsFunc(w.radios, func(r *radio) bool { return r.technology == technology })
	}
	if has("lte") && has("nr") {
		w.addSet(set{slots: []slot{w.groupByList("anchor", "lte"), w.groupByList("leg", "nr"), pick(w.dice, wlan, slot{})}})
	}
	carriers := w.radiosWhere(func(r *radio) bool { return r.technology == "lte" && r.path == nil && r == w.namesakes(r)[0] })
	if len(carriers) > 1 && w.chance(0.6) {
		w.addSet(set{slots: w.setOf(nil, carriers[:2]...).slots, aggregated: true})
	}
}
