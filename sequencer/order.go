package sequencer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"sard/drivers/keyer"
	"sard/drivers/probe"
	"sard/drivers/robot"
	"sard/drivers/scpi"
	"sard/internal/base/geometry"
	"sard/record"
)

// errUnreachable marks an order that the bench cannot carry out, however often it tries.
var errUnreachable = errors.New("the bench cannot do this")

// carryOut records an order's readings and its end. What spoils only this order goes to the
// post-processor in that record; an error means that the bench itself needs attention.
func (s *Sequencer) carryOut(ctx context.Context, o *record.Order) error {
	if o.Purpose == record.PurposeHoming {
		return s.checkSteps(ctx, o)
	}
	err := s.measure(ctx, o)
	end := &record.OrderEnd{Order: o.ID, Fault: findingOf(err)}
	if err != nil && (end.Fault == nil || ctx.Err() != nil) {
		return err
	}
	if errors.Is(err, scpi.ErrCallDropped) || errors.Is(err, keyer.ErrNotKeyed) {
		s.setup.signal = nil
	}
	s.holds = 0
	return s.append(ctx, record.Body{OrderEnd: end})
}

func (s *Sequencer) measure(ctx context.Context, o *record.Order) error {
	if err := s.equippedFor(o); err != nil {
		return err
	}
	if err := s.setUp(ctx, o); err != nil {
		return err
	}
	if o.Purpose == record.PurposePower {
		return s.readPower(ctx, o)
	}
	if o.Log != nil {
		return s.logOverTime(ctx, o)
	}
	scan := s.scan
	if o.SweepPoints > 0 {
		scan = s.sweep
	}
	if err := scan(ctx, o); err != nil {
		return err
	}
	return s.checkKeyer(ctx)
}

// checkSteps records whether a gantry is where it believes. If it is not, the run is held until it has homed.
func (s *Sequencer) checkSteps(ctx context.Context, o *record.Order) error {
	if err := s.log.Ready(ctx); err != nil {
		return err
	}
	if err := s.lift(ctx); err != nil {
		return err
	}
	s.setup.pose = nil
	offMM, err := [3]float64{}, robot.ErrNoSteps
	if gantry, ok := s.bench.Robot.(StepCounter); ok {
		offMM, err = gantry.CheckSteps(ctx)
	}
	end := &record.OrderEnd{Order: o.ID, Fault: findingOf(err)}
	switch {
	case errors.Is(err, robot.ErrLostSteps):
		end.OffMM, end.Fault = &offMM, &record.Finding{Code: record.CodeLostSteps, Severity: record.SeverityRetest,
			Text: "the gantry had lost steps, and was " + robot.DescribeLoss(offMM)}
		return cmp.Or(s.append(ctx, record.Body{OrderEnd: end}), err)
	case err == nil:
		end.OffMM = &offMM
	case end.Fault == nil:
		return err
	}
	return s.append(ctx, record.Body{OrderEnd: end})
}

func findingOf(err error) *record.Finding {
	for _, known := range []struct {
		err      error
		code     string
		severity record.Severity
	}{
		{scpi.ErrCallDropped, "call-dropped", record.SeverityRetest},
		{keyer.ErrNotKeyed, "not-keyed", record.SeverityRetest},
		{robot.ErrNoSteps, "unreachable", record.SeverityRetest},
		{errCannotSweep, record.CodeSweep, record.SeverityRetest},
		{probe.ErrOverflow, "overload", record.SeverityRetest},
		{robot.ErrEnvelope, "unreachable", record.SeverityRetest},
		{errUnreachable, "unreachable", record.SeverityInvalid},
	} {
		if errors.Is(err, known.err) && !needsOperator(err) && !errors.Is(err, robot.ErrTouched) {
			return &record.Finding{Code: known.code, Text: err.Error(), Severity: known.severity}
		}
	}
	return nil
}

func (s *Sequencer) equippedFor(o *record.Order) error {
	switch {
	case o.Purpose == record.PurposePower && s.bench.Meter == nil:
		return fmt.Errorf("%w: it has no power_meter", errUnreachable)
	case o.Signal.Technology == record.TechnologyDipole && s.bench.Generator == nil:
		return fmt.Errorf("%w: it has no generator", errUnreachable)
	case o.Purpose != record.PurposePower && o.Placement == nil:
		return fmt.Errorf("%w: the order names no placement", errUnreachable)
	case o.Log != nil && (s.bench.Clock == nil || !o.Log.ByOperator && s.bench.Tester == nil):
		return fmt.Errorf("%w: it has no clock or no tester for a log", errUnreachable)
	}
	return nil
}

func (s *Sequencer) readPower(ctx context.Context, o *record.Order) error {
	dBm, err := s.bench.Meter.AverageDBm(ctx, o.Signal.FreqMHz)
	// A dropped call explains a meter that reads nothing.
	if dropped := errors.Join(s.checkCall(ctx), s.checkKeyer(ctx)); dropped != nil {
		return dropped
	}
	if err != nil {
		return err
	}
	return s.append(ctx, record.Body{Power: &record.Power{Order: o.ID, AverageDBm: dBm}})
}

// approach moves the probe to one of an order's points.
func (s *Sequencer) approach(ctx context.Context, o *record.Order, point record.Point) (pose geometry.Pose, err error) {
	target, err := s.cell().Phantom(o.Placement.Phantom)
	if err != nil {
		return pose, fmt.Errorf("%w: %w", errUnreachable, err)
	}
	// Nobody could see the robot, or stop it from afar, so it waits for NATS.
	if err := s.log.Ready(ctx); err != nil {
		return pose, err
	}
	to := s.cell().PoseFor(target, point)
	// A log is scaled by its references, so the probe must not stir between them.
	if at := &s.setup; o.Study == record.StudyAveraging && at.pose != nil && at.target == to {
		return *at.pose, nil
	}
	return s.moveTo(ctx, to)
}

func (s *Sequencer) scan(ctx context.Context, o *record.Order) error {
	for i, point := range o.Points {
		pose, err := s.approach(ctx, o, point)
		if err != nil {
			return err
		}
		reading, err := s.read(ctx, o, i, pose)
		if err != nil {
			return err
		}
		// A dropped call looks like low SAR, so no reading counts unless the call outlasted it.
		if err := s.checkCall(ctx); err != nil {
			return err
		}
		if err := s.append(ctx, record.Body{Reading: reading}); err != nil {
			return err
		}
		s.holds = 0
	}
	return nil
}

func (s *Sequencer) read(ctx context.Context, o *record.Order, point int, pose geometry.Pose) (*record.Reading, error) {
	reading, err := s.bench.Readout.Read(ctx, time.Duration(o.IntegrationMS*float64(time.Millisecond)))
	return &record.Reading{
		Order: o.ID, Point: point, TipMM: pose.TipMM(), AnglesDeg: pose.AnglesDeg(),
		Volts: reading.Volts, IntegrationMS: float64(reading.Integration) / float64(time.Millisecond),
	}, err
}

func (s *Sequencer) checkCall(ctx context.Context) error {
	if !s.setup.commanded || s.setup.signal.Technology == record.TechnologyDipole {
		return nil
	}
	return s.bench.Tester.Check(ctx)
}
