package sequencer

import (
	"context"
	"errors"
	"testing"

	"sard/drivers/keyer"
	"sard/drivers/scpi"
	"sard/record"
)

// fakeKeyer has one keyer, whose start has the placeholders in its text.
type fakeKeyer struct {
	f      *fake
	config keyer.Config
}

func (f *fake) withKeyer(placeholders string, withTester bool) *fake {
	f.bench.Keyers = fakeKeyer{f, keyer.Config{Start: []keyer.Command{{Line: placeholders}}, WithTester: withTester}}
	return f
}

func (k fakeKeyer) For(keyer.Signal) *keyer.Config                  { return &k.config }
func (k fakeKeyer) StopAll(context.Context)                         {}
func (k fakeKeyer) Check(ctx context.Context, _ keyer.Signal) error { return k.f.do(ctx, "verify") }
func (k fakeKeyer) Stop(context.Context, keyer.Signal) error {
	return k.f.do(context.Background(), "end")
}
func (k fakeKeyer) Start(ctx context.Context, s keyer.Signal) error {
	return k.f.do(ctx, "start %d", s.Channel)
}

func inMode(mode string, channel int) record.Order {
	o := called("back", channel)
	o.Signal.Mode, o.Signal.Antenna = mode, "top"
	return o
}

func TestAKeyerLeavesToTheOperatorOnlyWhatItCannotSet(t *testing.T) {
	for placeholders, want := range map[string]string{
		"{mode}{antenna}": "start 1, verify, read, verify, end, start 2, verify, read, verify, end, start 2, verify, read, verify, end",
		"{mode}":          "prompt mode, start 1, verify, read, verify, end, start 2, verify, read, verify, end, start 2, verify, read, verify, end",
		"{antenna}": "prompt mode, start 1, verify, read, verify, end, start 2, verify, read, verify, end, " +
			"prompt mode, start 2, verify, read, verify, end",
	} {
		f := newFake(t, inMode("b", 1), inMode("b", 2), inMode("g", 2)).withKeyer(placeholders, false)
		f.mustFinish(t)
		f.mustShow(t, "start verify read end call check prompt", "prompt clear, prompt place, "+want)
	}
}

func TestAKeyerCanHoldTheAntennaForACall(t *testing.T) {
	f := newFake(t, inMode("2 slots", 1), inMode("4 slots", 2)).withKeyer("{antenna}", true)
	f.mustFinish(t)
	f.mustShow(t, "start end call check prompt", "prompt clear, prompt place, start 1, call 1, check, end, start 2, call 2, check, end")
}

func TestAKeyerIsStoppedOnEveryWayOut(t *testing.T) {
	for event, want := range map[string]string{
		"start 1":        "start 1, end, start 1, end",
		"read":           "start 1, end, start 1, end",
		"record reading": "start 1, end",
	} {
		f := newFake(t, inMode("b", 1)).withKeyer("{mode}{antenna}", false)
		f.once(event, func() error { return errors.New("it broke") })
		_ = f.Run(t.Context())
		f.mustShow(t, "start end", want)
	}
	f := newFake(t, inMode("b", 1)).withKeyer("{mode}{antenna}", false)
	f.once("end", func() error { return errors.New("it broke") })
	if err := f.Run(t.Context()); !errors.Is(err, ErrRFNotOff) {
		t.Error(err)
	}
}

func TestAFailedCheckVoidsTheOrder(t *testing.T) {
	f := newFake(t, inMode("b", 1)).withKeyer("{mode}{antenna}", false)
	f.once("read", func() error {
		f.once("verify", func() error { return keyer.ErrNotKeyed })
		return nil
	})
	f.mustFinish(t)
	for _, body := range f.records {
		if end := body.OrderEnd; end != nil && (end.Fault == nil || end.Fault.Code != "not-keyed") {
			t.Errorf("%+v", end)
		}
	}
}

func TestTheOperatorSetsWhatTheTesterCannot(t *testing.T) {
	slots := func(channel int) record.Order {
		o := called("back", channel)
		o.Signal.DutyCycle, o.Signal.Uplink.Slots = 0.5, 4
		return o
	}
	f := newFake(t, slots(1), slots(2))
	f.once("call 1", func() error { return scpi.ErrCannotSet })
	f.mustFinish(t)
	f.mustShow(t, "call prompt", "prompt clear, prompt place, call 1, prompt mode, call 1, call 2")
	f.mustPrompt(t, record.ActionMode, "50 % in 4 of 8 slots")
}
