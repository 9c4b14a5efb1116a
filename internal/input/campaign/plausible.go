package campaign

import (
	"fmt"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/base/problem"
	"sard/internal/base/quantity"
)

// Implausible lists the figures of a valid campaign that no such device has, each with the likely slip.
func (c *Campaign) Implausible() (l problem.List) {
	c.Device.checkSize(&l)
	for i := range c.Radios {
		var own problem.List
		r := &c.Radios[i]
		settings := c.Settings(r)
		r.checkBand(&own)
		c.checkBandwidths(r, settings, &own)
		c.checkPowers(r, settings, &own)
		c.checkMPEDistance(r, &own)
		l.Nest(problem.Index("radios", i), own.Err())
	}
	return l
}

// longestSideMM is the range of a device's longest side. It is wide, so that it refuses only a wrong unit or category.
var longestSideMM = map[Category][2]float64{
	Handset: {40, 400}, Tablet: {80, 700}, Laptop: {120, 700}, PTTRadio: {40, 700}, Watch: {15, 300}, Dongle: {10, 300},
	BodyWorn: {10, 700}, HeadWorn: {8, 500}, Module: {4, 400}, Other: {8, maxSizeMM},
}

func (d *Device) checkSize(l *problem.List) {
	// The area scan's margin covers a device that is this much longer than it is said to be.
	const slackMM = 20
	length, width, thickness := d.SizeMM[0], d.SizeMM[1], d.SizeMM[2]
	longest := max(length, width, thickness)
	switch limits, limited := longestSideMM[d.Category]; {
	case limited && longest < limits[0], limited && d.Category != Module && longest < 25 && thickness < 3:
		l.Add("size_mm", "no %s is as small as %g by %g by %g mm; is this in cm or inches? Give millimetres",
			d.Category, length, width, thickness)
	case limited && longest > limits[1]:
		l.Add("size_mm", "no %s is as large as %g mm; give millimetres, or choose another category", d.Category, longest)
	case (d.Category == Handset || d.Category == Tablet) && thickness > min(length, width),
		limited && (width > length+slackMM || thickness > min(length, width)+slackMM):
		l.Add("size_mm", "a %s is not %g mm long, %g wide and %g thick; give the sizes in that order, the longest side first",
			d.Category, length, width, thickness)
	}
}

func (r *Radio) checkBand(l *problem.List) {
	const highestGHz = 7.2
	traits := r.Technology.Traits()
	fits := func(factor float64) bool {
		low, high := factor*r.BandMHz[0], factor*r.BandMHz[1]
		return traits.TransmitsAt(low) && traits.TransmitsAt((low+high)/2) && traits.TransmitsAt(high)
	}
	switch {
	case r.isNamedBand():
	case r.Technology == "" && r.BandMHz[1] <= highestGHz:
		l.Add("band_mhz", "this looks like GHz, so write [%.7g, %.7g]; if MHz are meant, add technology: generic",
			1000*r.BandMHz[0], 1000*r.BandMHz[1])
	case fits(1):
	case fits(1000):
		l.Add("band_mhz", "%s has no band at %g MHz; this looks like GHz, so write [%.7g, %.7g]",
			r.Technology, r.BandMHz[0], 1000*r.BandMHz[0], 1000*r.BandMHz[1])
	default:
		l.Add("band_mhz", "%s has no band from %g to %g MHz; give the edges of one uplink band in MHz, or use technology: generic",
			r.Technology, r.BandMHz[0], r.BandMHz[1])
	}
}

// checkBandwidths refuses a channel that its band cannot hold, which would spare it the tests of the edges.
func (c *Campaign) checkBandwidths(r *Radio, settings []Setting, l *problem.List) {
	const widestNRMHz = 100
	plan := c.BandOf(r)
	widestMHz := plan.WidthsMHz[1]
	if r.Technology == exposure.NR { // later releases widen its bands' channels
		widestMHz = min(widestNRMHz, plan.EdgesMHz()[1]-plan.EdgesMHz()[0])
	}
	for _, s := range settings {
		if plan.WidthsMHz[1] > 0 && s.Mode.Aggregation == "" && (s.BandwidthMHz > widestMHz || s.BandwidthMHz < plan.WidthsMHz[0]) {
			l.Add("bandwidth_mhz", "band %s has no channel of %g MHz; give %g to %g", plan.Name, s.BandwidthMHz, plan.WidthsMHz[0], widestMHz)
			return
		}
	}
}

// checkPowers looks at the highest tune-up limit, since single modes and channels may well be weak.
func (c *Campaign) checkPowers(r *Radio, settings []Setting, l *problem.List) {
	const minPushToTalkDBm, maxPortableDBm = 10, 47
	dBm := math.Inf(-1)
	for _, s := range settings {
		for _, carrier := range s.Carriers {
			dBm = max(dBm, carrier.TuneUpDBm)
		}
	}
	limits, kind := r.Technology.Traits().PowersDBm, fmt.Sprintf("%s radio", r.Technology)
	if limits == [2]float64{} {
		limits, kind = [2]float64{minDBm, maxPortableDBm}, "portable radio"
	}
	if c.pushToTalk(r) {
		limits[0], kind = max(limits[0], minPushToTalkDBm), "push-to-talk radio"
	}
	if c.Device.Category == Mobile || r.MPEDistanceMM > 0 {
		limits[1] = maxDBm
	}
	// A figure between 0 and this looks like watts. Bluetooth has less than 0.1 W, and may well have 0.5 dBm.
	maxWatts := 1.0
	if r.Technology == exposure.Bluetooth {
		maxWatts = 0.1
	}
	switch {
	case dBm > limits[1]:
		l.Add("tune_up_dbm", "no %s has %g dBm; if this is in mW, write %.3g", kind, dBm, 10*math.Log10(dBm))
	case dBm > 0 && dBm < max(limits[0], maxWatts):
		l.Add("tune_up_dbm", "no %s is specified at %g dBm; if this is in W, write %.3g", kind, dBm, 30+10*math.Log10(dBm))
	case dBm < limits[0]:
		l.Add("tune_up_dbm", "no %s has as little as %g dBm; if this is in dBW, write %s", kind, dBm, quantity.Format(dBm+30))
	}
}

func (c *Campaign) checkMPEDistance(r *Radio, l *problem.List) {
	d := &c.Device
	held := slices.Contains([]Category{Handset, Watch, HeadWorn, PTTRadio, Implant}, d.Category)
	small := slices.Contains([]Category{Tablet, BodyWorn, Dongle}, d.Category) &&
		math.Hypot(d.SizeMM[0], d.SizeMM[1]) < exposure.MobileDistanceMM
	if r.MPEDistanceMM > 0 && (held || small) {
		l.Add("mpe_distance_mm", "no antenna of this %s stays %g mm from its user, so SAR applies; remove the key", d.Category, r.MPEDistanceMM)
	}
}
