package world

import (
	"context"
	"math"

	"sard/internal/plan"
	"sard/record"
)

// silences are scans that lie in the noise: rightly, or because nothing transmits or nothing is seen.
var silences = []trouble{
	{name: "silent-sides", sound: true, extraDraws: 1, choose: chooseForSilence, shape: shapeForSilence, reshape: silenceSides},
	withOutage("not-keyed", notKeyed), withOutage("device-dies", deadDevice), withOutage("radio-dies", deadRadio),
	withOutage("probe-dies", deadProbe),
}

// failure is what an outage is of.
type failure int

const (
	noFailure  failure = iota
	notKeyed           // the operator confirms once, and does not key the device
	deadDevice         // for good, or until the run is stopped and it is mended
	deadRadio          // on one antenna, while the others go on
	deadProbe          // while a call goes on
)

// outage begins at a scan, or else at the first in the hot position. Through the whole chain it counts readings.
type outage struct {
	failure
	after int
	atHot bool
	// mendedAfter counts the scans until the bench is mended in a break; 0 is never.
	mendedAfter int

	begun, ended bool
	radio        string
}

func withOutage(name string, f failure) trouble {
	return trouble{name: name, planOnly: f == deadRadio || f == deadProbe, choose: chooseForSilence, shape: shapeForSilence,
		reshape: func(w *world) {
			if w.chance(0.3) {
				silenceSides(w)
			}
		}, strike: func(w *world) {
			o := outage{failure: f, after: w.IntN(12), atHot: w.chance(0.5), mendedAfter: pick(w.dice, 0, 0, 1+w.IntN(8))}
			if w.onBench {
				o.after, o.mendedAfter = w.IntN(500), 0
			}
			w.script.outage = o
			w.tell("the outage: %+v", o)
		}}
}

func chooseForSilence(w *world, r *recipe) {
	switch {
	case w.onBench:
		w.become(r, bodyWorn, watch)
		w.alone(r, oneChannelBands...)
	case w.chance(0.4):
		silentFeatures.choose(w, r)
	case w.chance(0.2):
		chooseWorkRadio(w, r)
	default:
		w.becomeOrdinary(r)
	}
}

var silentFeatures = features{radios: 3, modes: 0.2, antennas: 0.3, inner: 0.2, plain: 0.4, sensors: 0.3, following: 0.3}

func shapeForSilence(w *world) {
	switch {
	case w.radios == nil:
		silentFeatures.shape(w)
	case w.category == pttRadio:
		addSpares(w)
	}
}

// silenceSides puts some sides far under the noise, but not the hot one.
func silenceSides(w *world) {
	w.hasSilence = true
	for _, r := range w.radios {
		silent := map[string]bool{}
		for _, p := range w.positions {
			if _, drawn := silent[p.side]; !drawn {
				silent[p.side] = p.side != w.hot.side && w.chance(0.6)
			}
			if f, radiates := r.fields[p]; radiates && silent[p.side] {
				r.fields[p] = f.scaled(2e-4)
			}
		}
	}
}

// atAntenna is the field of a watt with the antenna's side at contact, in a position that only shows that the radio transmits.
func (r *radio) atAntenna(side string) field {
	f := r.seenFrom(&position{side: side, limit: math.Inf(1), cubeMM: side1g})
	return f.scaled(r.sarPerWatt / f.highest(side1g))
}

// begin starts the outage if its time has come.
func (o *outage) begin(count int, isHot bool, radio string) {
	if o.failure != noFailure && !o.begun && (o.atHot && isHot || !o.atHot && count >= o.after) {
		o.begun, o.radio = true, radio
	}
}

// advance follows a scan. It reports whether the run has had a break, in which the bench was mended.
func (o *outage) advance() (mended bool) {
	if !o.begun || o.ended {
		return false
	}
	o.mendedAfter--
	mended = o.mendedAfter == 0 && o.failure != notKeyed
	o.ended = mended || o.failure == notKeyed
	return mended
}

func (b *idealBench) isOut(task plan.Task) bool {
	o := b.script.outage
	return o.begun && !o.ended && (o.failure != deadRadio || o.radio == pathName(task))
}

func pathName(task plan.Task) string { return task.Signal.Radio + " " + task.Signal.Antenna }

// scanInOutage is invalid where a tester misses its call.
func (b *idealBench) scanInOutage(task plan.Task) record.Measurement {
	if task.Signal.Band != "" && b.script.outage.failure != deadProbe {
		return invalidScan
	}
	return b.silentScan(task)
}

func (b *idealBench) silentScan(task plan.Task) record.Measurement {
	return record.Measurement{SAR1g: b.detectionSAR, SAR10g: b.detectionSAR, BelowDetection: true, InCall: task.Signal.Band != ""}
}

// followOutage does to the simulated device, after a reading, what the script's outage says.
func (l *laboratory) followOutage(ctx context.Context) error {
	const deadDB = 60
	o := &l.script.outage
	o.begin(l.readings, l.hot != nil && l.order.Test.Position == l.hot.name, "")
	if !o.begun || o.ended {
		return nil
	}
	o.ended = true
	l.tell("the device falls silent after %d readings, in %s", l.readings, l.order.Test.Name())
	if o.failure == notKeyed {
		return l.hands.Unkey(ctx)
	}
	return l.hands.Battery(ctx, deadDB)
}
