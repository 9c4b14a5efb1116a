package guard

import (
	"errors"
	"fmt"
)

// checkEnvelope is the one check that every move passes. It judges the target as the controller
// rounds it, since that is where the robot will go.
func (g *Guard) checkEnvelope(from, target Pose, speedMMS float64) (m Move, err error) {
	switch {
	case !isFinite(target):
		err = errors.New("the target is not a number")
	case !Within(speedMMS, 1e-3, g.SpeedMMS):
		err = fmt.Errorf("the speed must be above 0 and at most %g mm/s, not %g", g.SpeedMMS, speedMMS)
	default:
		m, err = g.controller.Round(Move{Target: target, SpeedMMS: speedMMS})
	}
	if err == nil {
		err = g.checkPath(from, m.Target)
	}
	if err != nil {
		return Move{}, fmt.Errorf("%w, from %v to %v: %w", ErrEnvelope, from, target, err)
	}
	m.Tiny = g.isAt(from, m.Target)
	return m, nil
}

// checkPath needs only the ends for the workspace, which is convex; readPose has checked the start.
func (g *Guard) checkPath(from, to Pose) error {
	const roundingMM = 1e-3
	if err := g.checkWorkspace(to, roundingMM); err != nil {
		return fmt.Errorf("the target is outside the workspace: %w", err)
	}
	if g.CheckPath == nil {
		return errors.New("the phantom's place is not known")
	}
	return g.CheckPath(from, to)
}

func (g *Guard) checkWorkspace(p Pose, marginMM float64) error {
	for i, value := range p.TipMM() {
		if !Within(value, g.MinMM[i]-marginMM, g.MaxMM[i]+marginMM) {
			return fmt.Errorf("%c is %.2f mm, not %g to %g", "XYZ"[i], value, g.MinMM[i], g.MaxMM[i])
		}
	}
	return nil
}

// Within is false for NaN.
func Within(value, low, high float64) bool { return value >= low && value <= high }
