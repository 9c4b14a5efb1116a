package teach

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/rs/zerolog"

	"sard/drivers/robot"
	"sard/internal/input/bench"
	"sard/sequencer"
)

const (
	// A search goes by steps, with the input read at rest between them. It so relies on no stop, and
	// the tip overruns the sensor by one step at most.
	coarseStepMM, fineStepMM = 0.05, 0.01
	creepMMS                 = 2
	backOffMM                = 0.5
	// repeatMM is how well the fine search must agree with the coarse one.
	repeatMM     = 0.2
	retreatLimit = time.Minute
)

// arm moves the upright probe: across at the travel height, and straight up and down.
type arm struct {
	*robot.Robot
	config  robot.Config
	travelZ float64
	// floorZ is the lowest that the search in hand may go.
	floorZ float64
}

func openArm(ctx context.Context, file *bench.File, pace float64, log zerolog.Logger) (a *arm, err error) {
	a = &arm{config: file.Robot, travelZ: file.TravelZMM, floorZ: file.TravelZMM}
	a.Robot, err = robot.Open(ctx, file.Robot, robot.Options{Obstacle: a, Pace: pace, Log: log})
	return a, err
}

// Check stands in for the phantoms, whose places are in doubt.
func (a *arm) Check(from, to robot.Pose) error {
	const slackMM = 0.5
	plumb := math.Hypot(to.X-from.X, to.Y-from.Y) <= slackMM
	if min(from.Z, to.Z) >= a.travelZ-slackMM || plumb && (to.Z >= from.Z || to.Z >= a.floorZ-fineStepMM) {
		return nil
	}
	return errors.New("under the travel height, teaching moves only straight up, and down within the search")
}

func (a *arm) upright(x, y, z float64) robot.Pose {
	down := a.config.Down
	return robot.Pose{X: x, Y: y, Z: z, A: down[0], B: down[1], C: down[2]}
}

func (a *arm) isUpright(p robot.Pose) bool {
	return p.DegreesFrom(a.upright(0, 0, 0)) <= a.config.ToleranceDeg
}

// visit searches around an expected point, and comes and goes by the travel height.
func (a *arm) visit(ctx context.Context, expected [3]float64, aboveMM, belowMM float64) (tip [3]float64, err error) {
	if err := a.rise(ctx, a.travelZ); err != nil {
		return tip, a.retreat(ctx, a.travelZ, err)
	}
	a.floorZ = expected[2] - belowMM
	start := a.upright(expected[0], expected[1], expected[2]+aboveMM)
	if _, err := a.Move(ctx, a.upright(start.X, start.Y, a.travelZ), a.config.SpeedMMS); err != nil {
		return tip, err
	}
	_, err = a.Move(ctx, start, a.config.SpeedMMS)
	if err == nil {
		tip, err = a.search(ctx, start)
	}
	return tip, a.retreat(ctx, a.travelZ, err)
}

// searchFromHere leaves the probe where the operator had it.
func (a *arm) searchFromHere(ctx context.Context, start robot.Pose, belowMM float64) ([3]float64, error) {
	if err := a.Enable(ctx); err != nil { // the pendant may have switched the motors off
		return [3]float64{}, err
	}
	a.floorZ = start.Z - belowMM
	tip, err := a.search(ctx, start)
	return tip, a.retreat(ctx, start.Z, err)
}

// search finds the surface twice, which also shows that the sensor lets go.
func (a *arm) search(ctx context.Context, start robot.Pose) ([3]float64, error) {
	coarse, err := a.descend(ctx, start, coarseStepMM)
	if err != nil {
		return coarse, err
	}
	a.floorZ = max(a.floorZ, coarse[2]-repeatMM)
	for _, above := range []float64{backOffMM, repeatMM} {
		start.Z = coarse[2] + above
		if _, err := a.Move(ctx, start, a.creep()); err != nil {
			return coarse, err
		}
	}
	fine, err := a.descend(ctx, start, fineStepMM)
	if err != nil {
		return fine, fmt.Errorf("the sensor tripped at z %.2f, but did not repeat that within %g mm: %w", coarse[2], repeatMM, err)
	}
	return fine, nil
}

func (a *arm) creep() float64 { return min(creepMMS, a.config.SpeedMMS) }

// descend steps down from where the probe is, and returns where the tip was as the input tripped.
func (a *arm) descend(ctx context.Context, start robot.Pose, stepMM float64) ([3]float64, error) {
	at, err := a.Pose(ctx)
	for target, lowestClear := start, math.Inf(1); err == nil; at, err = a.Move(ctx, target, a.creep()) {
		touched, err := a.Touched(ctx)
		switch {
		case err != nil:
			return [3]float64{}, err
		case touched && target == start:
			return [3]float64{}, fmt.Errorf("the sensor has tripped already at z %.2f, where the search begins; begin higher", at.Z)
		case touched:
			return [3]float64{at.X, at.Y, (at.Z + lowestClear) / 2}, nil
		case target.Z-stepMM < a.floorZ:
			return [3]float64{}, fmt.Errorf("no surface was found from z %.2f down to %.2f; check the sensor, then begin nearer with --jog",
				start.Z, a.floorZ)
		}
		lowestClear, target.Z = min(lowestClear, at.Z), target.Z-stepMM
	}
	return [3]float64{}, err
}

// retreat lifts the probe after a search, even a cancelled one, unless the robot cannot be trusted to.
func (a *arm) retreat(ctx context.Context, z float64, searchErr error) error {
	if errors.Is(searchErr, robot.ErrStopUnconfirmed) {
		return searchErr
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), retreatLimit)
	defer cancel()
	if errors.Is(searchErr, robot.ErrFault) {
		if pose, err := a.Pose(ctx); err != nil || pose.Z < z-a.config.ToleranceMM {
			return fmt.Errorf("%w: %w", sequencer.ErrProbeNotLifted, searchErr)
		}
		return searchErr
	}
	if err := a.rise(ctx, z); err != nil {
		return errors.Join(fmt.Errorf("%w: %w", sequencer.ErrProbeNotLifted, err), searchErr)
	}
	return searchErr
}

func (a *arm) rise(ctx context.Context, z float64) error {
	pose, err := a.Pose(ctx)
	if err == nil && pose.Z < z-a.config.ToleranceMM {
		pose.Z = z
		_, err = a.Move(ctx, pose, a.config.SpeedMMS)
	}
	return err
}
