package robot

import (
	"errors"
	"fmt"
	"math"

	"sard/drivers/internal/regmap"
)

// order is a move as the controller will get it.
type order struct {
	target   Pose
	speedMMS float64
	blocks   []regmap.Block // one for each of setpointRegisters
}

// setpointRegisters lists the target's axes, then the speed and perhaps the acceleration.
func (r *Robot) setpointRegisters() []regmap.Register {
	registers := append(r.profile.Target.List(), r.profile.Speed)
	if r.profile.Acceleration != nil {
		registers = append(registers, *r.profile.Acceleration)
	}
	return registers
}

// checkEnvelope is the one check that every move passes, and the only source of orders. It
// judges the target as rounded for the registers, since that is where the robot will go.
func (r *Robot) checkEnvelope(from, target Pose, speedMMS float64) (order, error) {
	o, err := r.encode(target, speedMMS)
	if err == nil {
		err = r.checkPath(from, o.target)
	}
	if err != nil {
		return order{}, fmt.Errorf("%w, from %v to %v: %w", ErrEnvelope, from, target, err)
	}
	return o, nil
}

func (r *Robot) encode(target Pose, speedMMS float64) (order, error) {
	c, p := r.config, r.profile
	axes := len(p.Target.List())
	if step := p.Speed.Step(); step > 0 && speedMMS <= c.SpeedMMS {
		speedMMS = min(speedMMS, math.Floor(speedMMS/step+1e-9)*step) // never rounded up
	}
	switch {
	case !isFinite(target):
		return order{}, errors.New("the target is not a number")
	case !within(speedMMS, 1e-3, c.SpeedMMS):
		return order{}, fmt.Errorf("the speed must be above 0 and at most %g mm/s, not %g", c.SpeedMMS, speedMMS)
	case axes == 3 && target.DegreesFrom(Pose{A: c.Down[0], B: c.Down[1], C: c.Down[2]}) > c.ToleranceDeg:
		return order{}, errors.New("this robot cannot tilt the probe")
	}
	pose := [6]float64{target.X, target.Y, target.Z, wrapDeg(target.A), wrapDeg(target.B), wrapDeg(target.C)}
	values := append(pose[:axes:axes], speedMMS, c.AccelerationMMS2)
	o := order{speedMMS: speedMMS}
	for i, register := range r.setpointRegisters() {
		words, err := register.Encode(values[i], p.WordOrder)
		if err != nil {
			return order{}, err
		}
		o.blocks = append(o.blocks, regmap.Block{Place: register.Place, Words: words})
		if i < axes {
			pose[i] = register.Decode(words, p.WordOrder)
		}
	}
	o.target = poseOf(pose)
	return o, nil
}

// checkPath needs only the ends for the workspace, which is convex; readPose has checked the start.
func (r *Robot) checkPath(from, to Pose) error {
	const roundingMM = 1e-3
	if err := r.config.Workspace.check(to, roundingMM); err != nil {
		return fmt.Errorf("the target is outside the workspace: %w", err)
	}
	if r.obstacle == nil {
		return errors.New("the phantom's place is not known")
	}
	return r.obstacle.Check(from, to)
}

func (w Workspace) check(p Pose, marginMM float64) error {
	for i, axis := range axisNames {
		if value := p.TipMM()[i]; !within(value, w.Min[i]-marginMM, w.Max[i]+marginMM) {
			return fmt.Errorf("%s is %.2f mm, not %g to %g", axis, value, w.Min[i], w.Max[i])
		}
	}
	return nil
}
