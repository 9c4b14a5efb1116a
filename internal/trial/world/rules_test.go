package world

import "math"

// This file is the oracle's own reading of the rules: the limits, and the positions of each kind of device.

const (
	fccKDB, fcc2021, tec = "fcc-kdb447498", "fcc-2021", "tec-13016"
	rss5, rss6, icnirp   = "rss102-5", "rss102-6", "icnirp"

	handset, tablet, dongle, bodyWorn, headWorn, other = "handset", "tablet", "dongle", "body-worn", "head-worn", "other"
	watch, pttRadio, module, implant, mobile           = "watch", "ptt-radio", "module", "implant", "mobile"
	laptop                                             = "laptop"

	head, face, body, hotspot, limb = "head", "face", "body", "hotspot", "limb"

	mpeDistanceMM = 200
)

var allRules = []string{fccKDB, fcc2021, tec, rss5, rss6, icnirp}

func (w *world) inUSA() bool    { return w.rules == fccKDB || w.rules == fcc2021 }
func (w *world) inCanada() bool { return w.rules == rss5 || w.rules == rss6 }

// position is a way of holding the device against a phantom.
type position struct {
	name, exposure, side, phantom, accessory string
	separationMM                             float64
	// At the ear, the middle of the device lies centreX from the phantom's reference point.
	atEar   bool
	centreX float64
	// limit is in W/kg, over a cube of that side.
	limit, cubeMM float64
}

func (w *world) sarLimit(exposure string) (limit, cubeMM float64) {
	switch {
	case exposure == limb:
		limit, cubeMM = 4, side10g
	case w.rules == icnirp:
		limit, cubeMM = 2, side10g
	default:
		limit, cubeMM = 1.6, side1g
	}
	if w.occupational {
		limit *= 5
	}
	return limit, cubeMM
}

// densityLimit is the general population's, in W/m², from 400 MHz to 6 GHz.
func (w *world) densityLimit(freqMHz float64) float64 {
	switch w.rules {
	case rss5, rss6:
		return 0.02619 * math.Pow(freqMHz, 0.6834)
	case icnirp:
		return min(freqMHz/200, 10)
	}
	return min(freqMHz/150, 10)
}

var (
	twoFaces  = []string{"back", "front"}
	fiveSides = []string{"back", "left", "right", "top", "bottom"}
	sixSides  = []string{"back", "front", "left", "right", "top", "bottom"}
)

func (w *world) addPositions(exposure string, separationMM float64, sides ...string) {
	if w.occupational && w.rules == tec && exposure != face {
		separationMM = 0
	}
	for _, side := range sides {
		p := &position{name: side, exposure: exposure, side: side, separationMM: separationMM}
		p.limit, p.cubeMM = w.sarLimit(exposure)
		if _, _, isEdge := edgeOf(side); isEdge {
			p.name += " edge"
		}
		if exposure != body {
			p.name = exposure + " " + p.name
		}
		w.positions = append(w.positions, p)
	}
}

// edgeOf gives the axis of the device that an edge lies across, and at which end.
func edgeOf(side string) (axis int, sign float64, isEdge bool) {
	switch side {
	case "top":
		return 0, -1, true
	case "bottom":
		return 0, 1, true
	case "left":
		return 1, -1, true
	case "right":
		return 1, 1, true
	}
	return 0, 0, false
}

func (w *world) layOutPositions() {
	switch w.category {
	case handset:
		w.handsetPositions()
	case tablet:
		w.tabletPositions()
	case laptop:
		w.laptopPositions()
	case other:
		w.addPositions(body, 5, sixSides...)
		w.addPositions(limb, 0, sixSides...)
	case dongle:
		w.addPositions(body, 5, "back", "front", "left", "right", "top")
	case module:
		w.addPositions(body, 5, sixSides...)
	case bodyWorn:
		w.addPositions(body, 5, twoFaces...)
	case headWorn:
		w.addPositions(head, 0, "back")
	case watch:
		w.addPositions(face, 10, "front")
		w.addPositions(limb, 0, "back")
	case pttRadio:
		w.addPositions(face, 25, "front")
		if !w.clip || w.rules == tec {
			w.addPositions(body, 5, twoFaces...)
		}
	case implant:
		w.addPositions(body, 0, "back")
	}
	if w.rules == tec {
		w.furtherTECPositions()
	}
	if w.clip {
		w.addPositions(body, 0, "back")
		p := w.positions[len(w.positions)-1]
		p.name, p.accessory, p.separationMM = "back with clip", "clip", clipMM
	}
}

const clipMM = 8

func (w *world) tabletPositions() {
	switch w.rules {
	case tec:
		w.addPositions(body, 5, sixSides...)
		w.addPositions(limb, 0, sixSides...)
	case icnirp:
		w.addPositions(body, 0, sixSides...)
	default:
		w.addPositions(body, 0, fiveSides...)
	}
}

func (w *world) laptopPositions() {
	if w.convertible || w.rules == tec {
		w.tabletPositions()
	}
	w.addPositions(body, 0, "base")
	if w.inCanada() {
		w.addPositions(body, 25, "lid") // a bystander
	}
}

func (w *world) furtherTECPositions() {
	switch w.category {
	case bodyWorn:
		w.addPositions(limb, 0, twoFaces...)
	case headWorn, watch:
		w.addPositions(body, 5, twoFaces...)
	case pttRadio:
		w.addPositions(limb, 0, "back", "left", "right")
	}
}

func (w *world) handsetPositions() {
	const earpieceMM = 10
	for _, ear := range []string{"left", "right"} {
		for _, side := range []string{"cheek", "tilt"} {
			w.addPositions(head, 0, side)
			p := w.positions[len(w.positions)-1]
			p.name, p.phantom, p.atEar, p.centreX = ear+" "+side, ear+"-head", true, w.sizeMM[0]/2-earpieceMM
		}
	}
	if w.rules == icnirp {
		w.addPositions(body, 5, sixSides...)
	} else {
		w.addPositions(body, 5, twoFaces...)
	}
	switch {
	case w.hotspot && (w.rules == tec || w.rules == icnirp || w.sizeMM[0] < 90 || w.sizeMM[1] < 50):
		w.addPositions(hotspot, 5, sixSides...)
	case w.hotspot:
		w.addPositions(hotspot, 10, sixSides...)
	}
	diagonalMM := math.Hypot(w.sizeMM[0], w.sizeMM[1])
	if diagonalMM > 160 || w.rules == tec && diagonalMM >= 150 || w.rules == rss6 || w.rules == icnirp {
		w.addPositions(limb, 0, sixSides...)
	}
}
