package sequencer

import (
	"strings"
	"testing"

	"sard/record"
)

// mustPrompt checks that the prompts of an action hold these texts, one each.
func (f *fake) mustPrompt(t *testing.T, action record.Action, wants ...string) {
	t.Helper()
	var texts []string
	for _, body := range f.records {
		if body.Prompt != nil && body.Prompt.Action == action {
			texts = append(texts, body.Prompt.Text)
		}
	}
	if len(texts) != len(wants) {
		t.Fatalf("%d %s prompts, want %d: %q", len(texts), action, len(wants), texts)
	}
	for i, want := range wants {
		if !strings.Contains(texts[i], want) {
			t.Errorf("%q lacks %q", texts[i], want)
		}
	}
}

func TestTheOperatorHearsOfEachAntennaAndState(t *testing.T) {
	for action, band := range map[record.Action]string{record.ActionMode: "2", record.ActionKey: ""} {
		on := func(antenna, state string) record.Order {
			o := called("back", 1)
			o.Signal = record.Signal{Radio: "LTE", Technology: "lte", Band: band, Antenna: antenna, State: state, BandwidthMHz: 20}
			return o
		}
		f := newFake(t, on("top", "free"), on("top", "free"), on("top", "grip"), on("bottom", "grip"))
		f.mustFinish(t)
		f.mustPrompt(t, action, `state "free"`, `state "grip"`, `antenna "bottom"`)
	}
}

func TestEachAntennaIsCabledInItsTurn(t *testing.T) {
	f := newFake(t)
	for _, signal := range []record.Signal{{Antenna: "top"}, {Antenna: "top", State: "grip"}, {Antenna: "bottom"}, {Port: "only"}} {
		f.orders = append(f.orders, record.Order{Signal: signal})
	}
	f.bench.Meter = silentMeter{}
	for i := range f.orders {
		f.orders[i].Purpose = record.PurposePower
	}
	f.mustFinish(t)
	f.mustPrompt(t, record.ActionCable, `"top"`, `"bottom"`, `"only"`)
}

func TestALaptopIsPlacedWithItsLidOpen(t *testing.T) {
	base, lid := called("base", 1), called("lid", 1)
	base.Placement.Face, lid.Placement.Face = "base", "lid"
	f := newFake(t, base, lid)
	f.mustFinish(t)
	f.mustPrompt(t, record.ActionPlace, "90 degrees, and the underside", "the back of the lid")
}

func TestATestInTheNoiseIsZeroedAndKeyedAnew(t *testing.T) {
	again := keyed("back", 1)
	again.Code, again.Reason = record.CodeKeyAnew, "it lay in the noise"
	f := newFake(t, keyed("back", 1), again, keyed("back", 1))
	f.mustFinish(t)
	f.mustShow(t, "prompt zero read", "prompt clear, prompt place, zero, prompt key, read, prompt unkey, zero, prompt key, read")
	f.mustPrompt(t, record.ActionKey, "transmit", again.Reason)

	again.Signal = called("back", 1).Signal
	f = newFake(t, called("back", 1), again)
	f.mustFinish(t)
	f.mustShow(t, "zero call read off", "off, zero, call 1, read, off, zero, call 1, read, off")
}

func TestAWitnessIsNoVariabilityRepeat(t *testing.T) {
	witness := called("back", 1)
	witness.Test.Repeat, witness.Code = 1, record.CodeWitness
	f := newFake(t, called("back", 1), witness)
	f.mustFinish(t)
	f.mustPrompt(t, record.ActionPlace, "back")
	if text := placePrompt(&witness).Text; strings.Contains(text, "charge") {
		t.Error(text)
	}
}

func TestAnOrderThatRekeysHasTheProbeInPlaceFirst(t *testing.T) {
	o := keyed("back", 1)
	o.Rekeys = true
	f := newFake(t, o, o)
	f.mustFinish(t)
	f.mustShow(t, "prompt zero move read", "prompt clear, prompt place, zero, move, prompt key, move, read, move, prompt key, move, read")
}
