package instruments

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sard/internal/base/date"
	"sard/internal/input/bench"
	"sard/internal/input/lab"
	"sard/internal/input/phantom"
	"sard/record"
)

// Health says whether something stands in the way of a campaign.
type Health string

// The grades of health.
const (
	Good    Health = "ok"
	Warning Health = "warning"
	Fault   Health = "fault"
)

// Finding is the state of one part of a bench.
type Finding struct {
	Part   string `json:"part"`
	Health Health `json:"health"`
	Text   string `json:"text"`
}

type findings []Finding

func (l *findings) add(part string, health Health, format string, args ...any) {
	*l = append(*l, Finding{part, health, fmt.Sprintf(format, args...)})
}

// Diagnose tries each instrument, and looks over the file's dates. It moves nothing and switches no RF.
func Diagnose(ctx context.Context, f *bench.File, now time.Time, o Options) []Finding {
	var l findings
	in, err := Open(ctx, f, o)
	if err != nil && len(in.Found) == 0 {
		l.add("phantoms", Fault, "%v", err)
	}
	defer in.Close()
	for _, found := range in.Found {
		if found.Fault != "" {
			l.add(found.Role, Fault, "%s", found.Fault)
			continue
		}
		l.add(found.Role, Good, "%s", found.Identity)
		if found.Notice != "" {
			l.add("model", Warning, "%s: %s", found.Role, found.Notice)
		}
		switch found.Role {
		case "robot":
			diagnoseRobot(ctx, f, &l, in)
		case "readout":
			diagnoseDiodes(ctx, f, &l, in)
		}
	}
	if f.PowerMeter == nil || f.Generator == nil {
		l.add("instruments", Warning, "a system check needs a `power_meter` and a `generator`; add them to the bench file")
	}
	for _, k := range f.Keyers {
		if err := k.Try(ctx, filepath.Dir(f.Path)); err != nil {
			l.add("keyer", Warning, "%s: %v", k.Name, err)
		} else {
			l.add("keyer", Good, "%s is there; its commands were not run", k.Name)
		}
	}
	diagnosePhantoms(f, &l)
	diagnoseCertificates(f, &l, date.Of(now))
	for i := range f.Liquids {
		diagnoseLiquid(&l, f.Liquids[i], date.Of(now))
	}
	diagnoseChecks(f, &l, now)
	return l
}

func diagnoseRobot(ctx context.Context, f *bench.File, l *findings, in *Set) {
	if faults, err := in.Arm.Faults(ctx); err != nil {
		l.add("controller", Fault, "%v", err)
		return
	} else if len(faults) > 0 {
		l.add("controller", Fault, "%s; clear the cause, and reset the controller", strings.Join(faults, ", "))
	}
	if moving, _ := in.Arm.Moving(ctx); moving { // the pose's error would be the same
		l.add("motion", Fault, "the robot is moving; unless somebody is jogging it, press the emergency stop")
	}
	homed, _ := in.Arm.Homed(ctx)
	switch pose, err := in.Arm.Pose(ctx); {
	case !homed && f.Robot.CountsSteps():
		l.add("pose", Good, "not known; a gantry homes at the start of each run")
	case !homed:
		l.add("pose", Warning, "%v, but the axes are not referenced; a run or `sard bench teach` homes them", pose)
	case err != nil:
		l.add("pose", Fault, "%v: %v", pose, err)
	default:
		l.add("pose", Good, "%v", pose)
	}
	if !f.Robot.HasTouch() {
		return
	}
	switch touched, err := in.Arm.Touched(ctx); {
	case err != nil:
		l.add("touch", Fault, "%v", err)
	case touched && f.Robot.ProbePin:
		l.add("touch", Warning, "tripped; if the probe is clear, check the sensor and GRBL's $6")
	case touched:
		l.add("touch", Warning, "tripped; if the probe is clear, check robot.touch and its key `inverted`")
	default:
		l.add("touch", Good, "clear")
	}
}

func diagnoseDiodes(ctx context.Context, f *bench.File, l *findings, in *Set) {
	const integration = 200 * time.Millisecond
	reading, err := in.Readout.Read(ctx, integration)
	v := reading.Volts
	text := fmt.Sprintf("x %.1f, y %.1f, z %.1f µV", v[0]*1e6, v[1]*1e6, v[2]*1e6)
	switch limit := f.Probe.MaxZeroVolts(); {
	case err != nil:
		l.add("diodes", Fault, "%v", err)
	case max(math.Abs(v[0]), math.Abs(v[1]), math.Abs(v[2])) > limit:
		l.add("diodes", Warning, "%s, above %.0f µV; unless a transmitter is on, check the probe's cable and readout.channels", text, limit*1e6)
	default:
		l.add("diodes", Good, "%s", text)
	}
}

func diagnosePhantoms(f *bench.File, l *findings) {
	cell, err := f.Cell(*f.Robot.Down)
	if err != nil {
		return // Open has said so
	}
	for _, c := range f.Phantoms {
		p, err := cell.Phantom(c.Name)
		if err != nil {
			l.add("phantom", Fault, "%v", err)
			continue
		}
		if err := checkReach(f, cell, p); err != nil {
			l.add("phantom", Warning, "%s: %v; shrink reach_mm", c.Name, err)
		} else {
			l.add("phantom", Good, "%s (%s)", c.Name, c.Describe())
		}
	}
}

// checkReach works out, without moving, whether the probe could come down all over the reach.
func checkReach(f *bench.File, cell *phantom.Cell, p *phantom.Phantom) error {
	const steps = 10
	closestMM, box := cell.ClosestMM(p), f.Robot.Workspace
	for n := range (steps + 1) * (steps + 1) {
		x, y := p.Reach.At(float64(n/(steps+1))/steps, float64(n%(steps+1))/steps)
		pose := cell.PoseFor(p, [3]float64{x, y, closestMM})
		for axis, mm := range pose.TipMM() {
			if mm < box.Min[axis] || mm > box.Max[axis] {
				return fmt.Errorf("x %.0f, y %.0f is outside the robot's workspace", x, y)
			}
		}
		if err := cell.Check(cell.Lifted(pose), pose); err != nil {
			return fmt.Errorf("x %.0f, y %.0f cannot be reached: %w", x, y, err)
		}
	}
	return nil
}

func diagnoseCertificates(f *bench.File, l *findings, today date.Date) {
	const noticeDays = 30
	expiry := func(part, name string, expires date.Date, expired Health) bool {
		switch left := expires.DaysSince(today); {
		case expires.IsZero() || left > noticeDays:
			return false
		case left < 0:
			l.add(part, expired, "the calibration of %s expired on %s; have it calibrated", name, expires)
		default:
			l.add(part, Warning, "the calibration of %s expires on %s", name, expires)
		}
		return true
	}
	switch p := f.Probe; {
	case expiry("probe", p.Serial, p.Expires, Fault):
	case p.Calibrated.IsZero():
		l.add("probe", Good, "%s, with no dates", p.Serial)
	default:
		l.add("probe", Good, "%s, calibrated %s, valid until %s", p.Serial, daysAgo(p.Calibrated, today), p.Expires)
	}
	for _, d := range f.Dipoles {
		expiry("dipole", d.Serial, d.Expires, Warning)
	}
	for _, e := range f.Equipment {
		expiry("equipment", e.Name, e.Expires, Warning)
	}
}

func daysAgo(then, today date.Date) string {
	switch days := today.DaysSince(then); {
	case days == 0:
		return "today"
	case days == 1:
		return "yesterday"
	case days > 1:
		return fmt.Sprintf("%d days ago", days)
	}
	return "on " + then.String() + ", which is in the future"
}

func diagnoseLiquid(l *findings, liquid lab.Liquid, today date.Date) {
	const onTargetPercent = 5
	alone, worst, worstMHz := lab.Lab{Liquids: []lab.Liquid{liquid}}, 0.0, 0.0
	for _, point := range liquid.Points {
		if fill, err := alone.LiquidAt(point.FreqMHz); err == nil {
			permittivity, conductivity := fill.OffTarget()
			if off := max(math.Abs(permittivity), math.Abs(conductivity)); off > worst {
				worst, worstMHz = off, point.FreqMHz
			}
		}
	}
	text := fmt.Sprintf("%s, %g to %g MHz", liquid.Name, liquid.Points[0].FreqMHz, liquid.Points[len(liquid.Points)-1].FreqMHz)
	if !liquid.Measured.IsZero() {
		text += ", measured " + daysAgo(liquid.Measured, today)
	}
	switch {
	case worst > onTargetPercent:
		l.add("liquid", Warning, "%s, is %.1f %% off target at %g MHz; adjust it and measure it again", text, worst, worstMHz)
	case !liquid.Measured.IsZero() && today.DaysSince(liquid.Measured) > lab.LiquidValidDays:
		l.add("liquid", Warning, "%s; measure it again", text)
	default:
		l.add("liquid", Good, "%s, within %.1f %% of target", text, worst)
	}
}

// diagnoseChecks gives the last system check at each frequency.
func diagnoseChecks(f *bench.File, l *findings, now time.Time) {
	const part = "system check"
	history, err := bench.ReadChecks(f.ChecksPath())
	if err != nil {
		l.add(part, Fault, "%v", err)
	} else if len(history) == 0 && f.Simulator == nil {
		l.add(part, Warning, "none yet; run `sard check` for each band")
	}
	seen := map[float64]bool{}
	for _, c := range slices.Backward(history) {
		if seen[c.FreqMHz] {
			continue
		}
		seen[c.FreqMHz] = true
		hours, again := now.Sub(c.Time).Hours(), "run `"+f.CheckCommand(c.FreqMHz)+"`"
		switch {
		case !c.Passed:
			l.add(part, Warning, "%g MHz failed %.1f hours ago (%s); find the cause, then %s", c.FreqMHz, hours, c.Reason, again)
		case len(f.CurrentChecks([]record.Check{c}, now)) == 0:
			l.add(part, Warning, "%g MHz passed %.1f hours ago with probe %s, and is no longer current; %s", c.FreqMHz, hours, c.Probe, again)
		default:
			l.add(part, Good, "%g MHz passed %.1f hours ago", c.FreqMHz, hours)
		}
	}
}
