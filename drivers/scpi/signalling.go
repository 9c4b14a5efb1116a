package scpi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
)

// signalling is one exchange with the tester about one call.
type signalling struct {
	line        *dialogue.Line
	pace        wire.Pace
	plan        callPlan
	callTimeout time.Duration
	pathLossDB  float64
}

func (s signalling) establish(ctx context.Context, c TesterConfig) error {
	p := s.plan
	if err := s.allOff(ctx); err != nil {
		return err
	}
	if c.Connector != "" {
		if err := s.line.Set(ctx, fmt.Sprintf("ROUTe:%s:SIGN:SCENario:SCELl %s,RX1,%[2]s,TX1", p.node, c.Connector)); err != nil {
			return err
		}
	}
	if err := s.apply(ctx, append(slices.Clone(p.cellSettings), p.onChannel)...); err != nil {
		return err
	}
	var refusal dialogue.InstrumentError
	if err := s.apply(ctx, p.uplink...); errors.As(err, &refusal) && wire.IsFinal(err) {
		return fmt.Errorf("%w: %w", ErrCannotSet, err)
	} else if err != nil {
		return err
	}
	if err := s.apply(ctx, p.limits...); err != nil {
		return err
	}
	if err := s.applyPower(ctx); err != nil {
		return err
	}
	downlink := fmt.Sprintf("%s %.1f", p.configure(p.downlink), p.downlinkDBm+c.PathLossDB)
	if err := s.line.Set(ctx, downlink, p.cell()+" ON"); err != nil {
		return err
	}
	if err := s.awaitCell(ctx, p.technology, "ON"); err != nil {
		return err
	}
	state, err := s.awaitState(ctx, "register; check its test SIM and the antenna", p.ready, p.established)
	if err == nil && state != p.established {
		err = s.line.Set(ctx, p.action("CONNect"))
	}
	if err != nil {
		return err
	}
	return s.raisePower(ctx)
}

func (s signalling) retune(ctx context.Context, newChannel bool) error {
	if err := s.checkUp(ctx); err != nil {
		return err
	}
	if err := s.apply(ctx, s.plan.onChannel); err != nil {
		return err
	}
	// Somebody may have been at the panel since the last test.
	if err := s.confirm(ctx, slices.Concat(s.plan.uplink, s.plan.limits)); err != nil {
		return err
	}
	if newChannel && s.plan.technology == wcdma {
		if err := s.pace.Sleep(ctx, retuneTakes); err != nil {
			return err
		}
	}
	return s.raisePower(ctx)
}

// raisePower waits for the call, since power control reaches only a connected device.
func (s signalling) raisePower(ctx context.Context) error {
	if _, err := s.awaitState(ctx, "connect; answer the call on it", s.plan.established); err != nil {
		return err
	}
	if err := s.applyPower(ctx); err != nil {
		return err
	}
	if s.plan.technology == wcdma && s.plan.targetDBm == nil {
		state, ok, err := s.await(ctx, wcdma.configure("UL:TPC:STATe?"), s.callTimeout, "MAXP")
		if !ok {
			return cmp.Or(err, wire.Final(fmt.Errorf("the device does not reach maximum power: power control reads %.20q", state)))
		}
	}
	return s.checkUp(ctx)
}

// applyPower tells the tester of the path loss too, since closed-loop control goes by the power that it receives.
func (s signalling) applyPower(ctx context.Context) error {
	const toleranceDB = 0.1
	if p := s.plan; p.targetDBm != nil {
		if err := s.line.SetNumber(ctx, p.configure("RFSettings:EATTenuation:INPut"), s.pathLossDB, toleranceDB); err != nil {
			return err
		}
		if err := s.line.SetNumber(ctx, p.configure(p.target), *p.targetDBm, toleranceDB); err != nil {
			return err
		}
	}
	return s.apply(ctx, s.plan.power)
}

func (s signalling) apply(ctx context.Context, settings ...setting) error {
	for _, set := range settings {
		header := s.plan.configure(set.header)
		if err := s.line.Set(ctx, header+" "+set.value); err != nil {
			return err
		}
		got, err := s.line.Get(ctx, header+"?", 0)
		if err != nil {
			return err
		}
		if !set.isReadAs(got) {
			return fmt.Errorf("%s was set to %s but reads %.40q", header, set.value, got)
		}
	}
	return nil
}

// confirm checks that the call still has its settings. A changed one is reported and not corrected, because the readings
// taken since the change are wrong.
func (s signalling) confirm(ctx context.Context, settings []setting) error {
	for _, set := range settings {
		got, err := s.line.Get(ctx, s.plan.configure(set.header)+"?", 0)
		if err != nil {
			return err
		}
		if !set.isReadAs(got) {
			return wire.Final(fmt.Errorf("%w as it was set: %s reads %.20q, not %s", ErrCallDropped, set.header, got, set.value))
		}
	}
	return nil
}

func (s signalling) checkUp(ctx context.Context) error {
	checks := [][2]string{{s.plan.stateQuery(), s.plan.established}}
	if s.plan.technology == lte {
		checks = append(checks, [2]string{"SENSe:LTE:SIGN:RRCState?", "CONN"})
	}
	for _, check := range checks {
		state, err := s.line.Get(ctx, check[0], 0)
		if err != nil {
			return err
		}
		if state != check[1] {
			return wire.Final(fmt.Errorf("%w: %s reads %.20q; check the device's battery and the antenna", ErrCallDropped, check[0], state))
		}
	}
	return nil
}

// allOff continues after a refusal, so that a fault in one technology cannot leave another transmitting.
func (s signalling) allOff(ctx context.Context) error {
	var refusals []error
	for _, t := range technologies {
		err := s.off(ctx, t)
		if err != nil && !wire.IsFinal(err) {
			return err
		}
		refusals = append(refusals, err)
	}
	return errors.Join(refusals...)
}

func (s signalling) off(ctx context.Context, t technology) error {
	var refusal dialogue.InstrumentError
	// The release is refused when there is no call to end.
	if err := s.line.Set(ctx, t.action("DISConnect")); err != nil && !errors.As(err, &refusal) {
		return err
	}
	err := s.line.Set(ctx, t.cell()+" OFF")
	if dialogue.IsUnknown(err) {
		return nil // this technology is not installed
	}
	if err != nil {
		return err
	}
	return s.awaitCell(ctx, t, "OFF")
}

func (s signalling) awaitCell(ctx context.Context, t technology, want string) error {
	state, ok, err := s.await(ctx, t.cell()+":ALL?", cellTimeout, want+",ADJ")
	if !ok && err == nil {
		return fmt.Errorf("the %s cell does not switch %s: it reads %.20q", t.node, want, state)
	}
	return err
}

func (s signalling) awaitState(ctx context.Context, failure string, wanted ...string) (string, error) {
	state, ok, err := s.await(ctx, s.plan.stateQuery(), s.callTimeout, wanted...)
	if !ok && err == nil {
		err = wire.Final(fmt.Errorf("%w: the state is still %.20q after %v; the device did not %s",
			ErrCallDropped, state, s.callTimeout, failure))
	}
	return state, err
}

func (s signalling) await(ctx context.Context, query string, limit time.Duration, wanted ...string) (reply string, ok bool, err error) {
	ok, err = s.pace.Poll(ctx, callPoll, limit, func() (_ bool, err error) {
		reply, err = s.line.Get(ctx, query, 0)
		return slices.Contains(wanted, reply), err
	})
	return reply, ok, err
}
