// Package teach finds where a phantom stands: three points of its inner surface, by the touch input or
// by the operator's eye, and then four more that test the result.
package teach

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/rs/zerolog"

	"sard/internal/base/geometry"
	"sard/internal/base/problem"
	"sard/internal/input/bench"
	"sard/internal/input/phantom"
)

// Options say how the points are found.
type Options struct {
	Phantom string
	// Jog has the operator bring the probe to each point. Otherwise the search is at those of the file.
	Jog bool
	// A search runs from AboveMM over a point of the file, or from where the operator left the
	// probe, to BelowMM under it.
	AboveMM, BelowMM float64
	// Ask waits for the operator to do something.
	Ask func(ctx context.Context, text string) error
	Log zerolog.Logger
}

// Lesson is the teaching of one phantom.
type Lesson struct {
	// Index is the phantom's place in the file.
	Index int

	Options
	file   *bench.File
	feeler phantom.TouchProbe
}

// Result is where the phantom was found.
type Result struct {
	TaughtMM [3][3]float64
	// ResidualsMM are how far above the taught surface the shell is at each check point. They need a touch input.
	ResidualsMM []float64
}

// Plan refuses what cannot be taught.
func Plan(file *bench.File, o Options) (*Lesson, error) {
	var names []string
	for _, c := range file.Phantoms {
		names = append(names, c.Name)
	}
	l := &Lesson{Index: slices.Index(names, o.Phantom), Options: o, file: file}
	l.feeler.TipRadiusMM = file.Probe.TipDiameterMM / 2
	if file.Robot.HasTouch() {
		l.feeler.GapMM = file.TouchGapMM
	}
	switch {
	case l.Index < 0:
		return nil, fmt.Errorf("the bench has no phantom %q; %s", o.Phantom, problem.Suggest(o.Phantom, names))
	case o.AboveMM < 2 || o.AboveMM > 50 || o.BelowMM < 0.5 || o.BelowMM > 10:
		return nil, errors.New("give --above from 2mm to 50mm, and --below from 0.5mm to 10mm")
	case file.Robot.CountsSteps() && (o.Jog || !file.Robot.HasTouch() || !file.Phantoms[l.Index].IsTaught()):
		return nil, errors.New("a gantry has no pendant: jog it to each point with a G-code sender, and write the machine position plus " +
			"origin_mm under taught_mm; with probe_pin, teaching without --jog then refines those")
	case !o.Jog && !file.Robot.HasTouch():
		return nil, errors.New("the robot has no `touch` input to find the surface with; add one, or bring the probe to each point with --jog")
	case !o.Jog && !file.Phantoms[l.Index].IsTaught():
		return nil, fmt.Errorf("the file does not say roughly where phantom %q is; bring the probe to each point with --jog", o.Phantom)
	}
	return l, nil
}

// Run fails unless the check points bear the result out.
func (l *Lesson) Run(ctx context.Context, pace float64) (_ *Result, err error) {
	a, err := openArm(ctx, l.file, pace, l.Log)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(a.Close(), err) }()
	if err := l.readyRobot(ctx, a); err != nil {
		return nil, err
	}
	config := l.file.Phantoms[l.Index]
	var tips [3][3]float64
	for i := range tips {
		if l.Jog {
			tips[i], err = l.findJogged(ctx, a, describePoint(config, i))
		} else {
			tips[i], err = a.visit(ctx, config.TaughtMM[i], l.AboveMM, l.BelowMM)
		}
		if err != nil {
			return nil, fmt.Errorf("point %d: %w", i+1, err)
		}
		l.Log.Info().Int("point", i+1).Str("tip_mm", fmt.Sprintf("%.2f", tips[i])).Msg("found the surface")
	}
	if err := config.Teach(filepath.Dir(l.file.Path), l.feeler, tips); err != nil {
		return nil, err
	}
	result := &Result{TaughtMM: config.TaughtMM}
	if l.file.Robot.HasTouch() {
		result.ResidualsMM, err = l.verify(ctx, a, config)
	}
	if err == nil && l.file.Robot.CountsSteps() {
		_, err = a.CheckSteps(ctx)
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

func describePoint(c phantom.Config, i int) string {
	if c.Shape == phantom.Flat {
		return [...]string{"the reference point", "a point far along +x from it", "a point far to the +y side"}[i]
	}
	return fmt.Sprintf("mark %d, at %g in the mesh", i+1, c.MarksMM[i])
}

// readyRobot enables and homes the robot. Nobody can touch a simulated sensor, or needs to be warned.
func (l *Lesson) readyRobot(ctx context.Context, a *arm) error {
	if l.file.Simulator == nil {
		if err := l.trySensor(ctx, a); err != nil {
			return err
		}
		homed, err := a.Homed(ctx)
		if err == nil {
			err = l.Ask(ctx, l.warning(homed))
		}
		if err != nil {
			return err
		}
	}
	if err := a.Enable(ctx); err != nil {
		return err
	}
	return a.Home(ctx)
}

// trySensor comes before any search, since a dead sensor would let the probe run on into the shell.
func (l *Lesson) trySensor(ctx context.Context, a *arm) error {
	if !l.file.Robot.HasTouch() {
		return nil
	}
	for _, step := range []struct {
		text    string
		touched bool
	}{{"Trip the surface sensor by hand, and hold it so.", true}, {"Let go of the sensor.", false}} {
		if err := l.Ask(ctx, step.text); err != nil {
			return err
		}
		if touched, err := a.Touched(ctx); err != nil {
			return err
		} else if touched != step.touched {
			return errors.New("the touch input does not follow the sensor, so nothing was moved; check its wiring and robot.touch")
		}
	}
	return nil
}

func (l *Lesson) warning(homed bool) string {
	text := "The motors will be switched on."
	if !homed {
		text += " The robot will home by a path of its own, so the probe must be clear of every phantom."
	}
	if !l.Jog {
		text += fmt.Sprintf(" The probe will then go at full speed to %g mm above each of %g."+
			" If the phantom may stand higher than that, or elsewhere, press Ctrl-C and use --jog.", l.AboveMM, l.file.Phantoms[l.Index].TaughtMM)
	}
	return text + " Stand clear."
}

func (l *Lesson) findJogged(ctx context.Context, a *arm, point string) ([3]float64, error) {
	request := fmt.Sprintf("Jog the probe, upright, until its tip just touches %s.", point)
	if l.file.Robot.HasTouch() {
		request = fmt.Sprintf("Jog the probe, upright, to within %g mm above %s, and stand clear.", l.BelowMM, point)
	}
	for text := request; ; {
		if err := l.Ask(ctx, text); err != nil {
			return [3]float64{}, err
		}
		pose, err := a.Pose(ctx)
		switch {
		case err != nil:
			return [3]float64{}, err
		case !a.isUpright(pose):
			text = fmt.Sprintf("The probe is at %v, and upright is %g. %s", pose, *l.file.Robot.Down, request)
		case !l.file.Robot.HasTouch():
			return geometry.Pose(pose).TipMM(), nil
		default:
			return a.searchFromHere(ctx, pose, l.BelowMM)
		}
	}
}

// verify looks for the surface where the taught points put it. Three points fit any plane, so
// only others can show a sagging shell, a wrong mesh or a mark that was missed.
func (l *Lesson) verify(ctx context.Context, a *arm, config phantom.Config) (residualsMM []float64, err error) {
	points, err := config.CheckPoints(l.feeler)
	if err == nil && l.Jog {
		err = l.Ask(ctx, fmt.Sprintf("The probe will now rise to z %g, and try the surface at four more points. Stand clear.", l.file.TravelZMM))
	}
	if err != nil {
		return nil, err
	}
	worst := 0.0
	for i, expected := range points {
		found, err := a.visit(ctx, expected, l.AboveMM, l.BelowMM)
		if err != nil {
			return nil, fmt.Errorf("check point %d: %w", i+1, err)
		}
		residual := found[2] - expected[2]
		residualsMM, worst = append(residualsMM, residual), max(worst, math.Abs(residual))
		l.Log.Info().Int("check_point", i+1).Str("residual_mm", fmt.Sprintf("%+.2f", residual)).Msg("tried the taught surface")
	}
	if worst > phantom.MaxResidualMM {
		return nil, fmt.Errorf("the shell lies %.2f mm from the taught surface, and %g is the most; teach points further apart, "+
			"check the shape and the marks, or shrink reach_mm to where the shell is true", worst, phantom.MaxResidualMM)
	}
	return residualsMM, nil
}
