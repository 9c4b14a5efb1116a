package sequencer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"sard/drivers/robot"
	"sard/internal/base/geometry"
	"sard/record"
)

var errCannotSweep = errors.New("the bench cannot sweep this line")

// sweep reads an order's points a line at a time.
func (s *Sequencer) sweep(ctx context.Context, o *record.Order) error {
	arm, armSweeps := s.bench.Robot.(SweepingRobot)
	readout, readoutSweeps := s.bench.Readout.(SweepingReadout)
	if !armSweeps || !readoutSweeps || o.SweepPoints < 2 || len(o.Points)%o.SweepPoints != 0 {
		return errCannotSweep
	}
	for first := 0; first < len(o.Points); first += o.SweepPoints {
		l := &line{arm: arm, readout: readout, stepper: s.bench.Stepper, Sweep: record.Sweep{Order: o.ID, Point: first, Points: o.SweepPoints}}
		l.integration = time.Duration(o.IntegrationMS * float64(time.Millisecond))
		if err := s.sweepLine(ctx, o, l); err != nil {
			return err
		}
		// A dropped call looks like low SAR, so no line counts unless the call outlasted it.
		if err := s.checkCall(ctx); err != nil {
			return err
		}
		if err := s.append(ctx, record.Body{Sweep: &l.Sweep}); err != nil {
			return err
		}
		s.holds = 0
	}
	return nil
}

func (s *Sequencer) sweepLine(ctx context.Context, o *record.Order, l *line) error {
	// maxGaps is the distance between two readings, over that between two of the line's points.
	const maxGaps, maxGapMM = 1.25, 7.5
	from, err := s.approach(ctx, o, o.Points[l.Point])
	if err != nil {
		return err
	}
	phantom, _ := s.cell().Phantom(o.Placement.Phantom) // approach has found it
	to := s.cell().PoseFor(phantom, o.Points[l.Point+l.Points-1])
	if route, err := s.cell().Route(from, to); err != nil || len(route) != 1 || !phantom.IsFlat() {
		return fmt.Errorf("%w: it is not straight and clear", errCannotSweep)
	}
	takesS, err := l.begin(ctx, from, l.Point == 0)
	if err != nil {
		return err
	}
	gapMM := min(maxGapMM, maxGaps*math.Hypot(to.X-from.X, to.Y-from.Y)/float64(l.Points-1))
	s.setup.pose = nil
	reached, err := l.travel(ctx, robot.Pose(to), min(s.bench.SpeedMMS, max(1, math.Floor(gapMM/takesS))))
	if err != nil {
		return err
	}
	s.setup.pose, s.setup.target = (*geometry.Pose)(&reached), to
	return l.note(ctx, reached)
}

// line is one sweep under way. The robot's goroutine adds the poses, and the readout's the readings.
type line struct {
	record.Sweep
	arm         SweepingRobot
	readout     SweepingReadout
	stepper     Stepper
	integration time.Duration
	began       time.Time
	beganS      float64
}

// begin reads at rest, and returns how long a reading takes. An order's first reading may set the readout up, and is not kept.
func (l *line) begin(ctx context.Context, from geometry.Pose, isFirst bool) (takesS float64, err error) {
	if isFirst {
		if _, _, err := l.readout.ReadMoving(ctx, l.integration); err != nil {
			return 0, err
		}
	}
	l.began, l.AnglesDeg = time.Now(), from.AnglesDeg()
	if l.beganS, err = l.now(ctx); err != nil {
		return 0, err
	}
	if err := cmp.Or(l.note(ctx, robot.Pose(from)), l.read(ctx)); err != nil {
		return 0, err
	}
	if err := l.note(ctx, robot.Pose(from)); err != nil {
		return 0, err
	}
	return l.now(ctx)
}

func (l *line) now(ctx context.Context) (float64, error) {
	if l.stepper == nil {
		return time.Since(l.began).Seconds(), nil
	}
	seconds, err := l.stepper.Seconds(ctx)
	return seconds - l.beganS, err
}

func tenthOfMS(seconds float64) float64 { return math.Round(1e4*seconds) / 1e4 }

func (l *line) read(ctx context.Context) error {
	atS, err := l.now(ctx)
	if err != nil {
		return err
	}
	reading, middles, err := l.readout.ReadMoving(ctx, l.integration)
	swept := record.SweptReading{Volts: reading.Volts}
	for axis, middle := range middles {
		swept.AtS[axis] = tenthOfMS(atS + middle.Seconds())
	}
	l.Readings, l.IntegrationMS = append(l.Readings, swept), float64(reading.Integration)/float64(time.Millisecond)
	return err
}

// note keeps enough of the poses to follow the probe. The guard has looked at them all.
func (l *line) note(ctx context.Context, p robot.Pose) error {
	const minApartS = 0.025
	atS, err := l.now(ctx)
	if n := len(l.Poses); n == 0 || atS-l.Poses[n-1][0] >= minApartS {
		l.Poses = append(l.Poses, [4]float64{tenthOfMS(atS), p.X, p.Y, p.Z})
	}
	return err
}

// travel reads on a goroutine of its own, so that a slow readout never keeps the guard from watching.
func (l *line) travel(ctx context.Context, to robot.Pose, speedMMS float64) (robot.Pose, error) {
	if l.stepper != nil {
		return l.travelInSteps(ctx, to, speedMMS)
	}
	moving, halt := context.WithCancelCause(ctx)
	defer halt(nil)
	arrived, done := make(chan struct{}), make(chan error, 1)
	go func() {
		for {
			if err := l.read(moving); err != nil {
				halt(err)
				done <- err
				return
			}
			select {
			case <-arrived:
				done <- nil
				return
			default:
			}
		}
	}()
	reached, err := l.arm.Sweep(moving, to, speedMMS, func(p robot.Pose) error { return l.note(ctx, p) })
	if close(arrived); err != nil {
		halt(err)
	}
	return reached, joinFaults(err, <-done)
}

// joinFaults names a fault once, though it has ended both the move and the reading.
func joinFaults(move, reading error) error {
	if move != nil && (reading == nil || errors.Is(move, reading) || errors.Is(reading, move) || errors.Is(reading, context.Canceled)) {
		return move
	}
	return errors.Join(reading, move)
}

// travelInSteps takes turns, since a simulator's robot moves only while its clock counts.
func (l *line) travelInSteps(ctx context.Context, to robot.Pose, speedMMS float64) (robot.Pose, error) {
	if err := l.stepper.Step(ctx, true); err != nil {
		return to, err
	}
	reached, err := l.arm.Sweep(ctx, to, speedMMS, func(p robot.Pose) error {
		if err := l.note(ctx, p); err != nil {
			return err
		}
		return l.read(ctx)
	})
	return reached, cmp.Or(err, l.stepper.Step(context.WithoutCancel(ctx), false))
}
