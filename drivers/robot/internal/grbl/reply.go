package grbl

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sard/drivers/internal/dialogue"
)

// kind is a sort of line that the controller sends.
type kind int

const (
	other kind = iota // a message, a probe's result, an echo or noise
	accepted
	refused
	alarm
	greeting
	version
	setting
	report
)

// reply is one line, taken apart.
type reply struct {
	kind kind
	// number is that of an error, an alarm or a setting.
	number int
	value  float64
	text   string
	status status
}

// status is a report of what the controller is doing.
type status struct {
	// state is a word such as Idle, Jog or Hold, and pins has a letter for each input that has tripped.
	state, pins string
	machineMM   [3]float64
	hasPosition bool
}

var (
	codeLine    = regexp.MustCompile(`^(error|ALARM):(\d{1,3})$`)
	settingLine = regexp.MustCompile(`^\$(\d{1,4})=(.*)$`)
	versionLine = regexp.MustCompile(`^\[VER:([^:\]]+)`)
	reportLine  = regexp.MustCompile(`<([A-Za-z]+)(?::\d+)?\|([^<>]*)>$`)
)

func parse(line string) reply {
	line = strings.Trim(line, "\x00 \r\n")
	if m := reportLine.FindStringSubmatch(line); m != nil {
		return parseReport(m[1], m[2])
	}
	if m := codeLine.FindStringSubmatch(line); m != nil {
		number, _ := strconv.Atoi(m[2]) // it is digits
		return reply{kind: map[string]kind{"error": refused, "ALARM": alarm}[m[1]], number: number}
	}
	if m := settingLine.FindStringSubmatch(line); m != nil {
		number, _ := strconv.Atoi(m[1])
		if value, err := dialogue.Number(m[2]); err == nil {
			return reply{kind: setting, number: number, value: value}
		}
	}
	if m := versionLine.FindStringSubmatch(line); m != nil && dialogue.IsPlain(m[1]) {
		return reply{kind: version, text: m[1]}
	}
	switch {
	case line == "ok":
		return reply{kind: accepted}
	case strings.Contains(line, "Grbl") && strings.HasSuffix(line, "for help]"):
		return reply{kind: greeting}
	}
	return reply{}
}

// parseReport goes by the fields' names, since they come and go. A report with a garbled position is none.
func parseReport(state, fields string) reply {
	s := status{state: state}
	for field := range strings.SplitSeq(fields, "|") {
		switch name, value, _ := strings.Cut(field, ":"); name {
		case "Pn":
			s.pins = value
		case "MPos":
			axes := strings.Split(value, ",")
			if len(axes) < len(s.machineMM) {
				return reply{}
			}
			for i := range s.machineMM {
				var err error
				if s.machineMM[i], err = dialogue.Number(axes[i]); err != nil {
					return reply{}
				}
			}
			s.hasPosition = true
		}
	}
	return reply{kind: report, status: s}
}

func (s status) isMoving() bool { return slices.Contains([]string{"Jog", "Run", "Home"}, s.state) }

var (
	errorNames = map[int]string{
		5: "homing is off; set $22=1", 8: "it is not idle", 9: "it is locked by an alarm, or jogging",
		15: "the move is beyond its travel; check origin_mm", 16: "it does not take the jog", 20: "it does not know the command",
		22: "the move has no speed", 33: "the target is not valid",
	}
	alarmNames = map[int]string{
		1: "a hard limit was hit", 2: "a soft limit was hit", 3: "it was reset while it moved", 4: "the probe was touching already",
		5: "the probe found nothing", 6: "homing was cut short by a reset", 7: "a door was opened during homing",
		8: "homing could not clear a switch; raise $27", 9: "homing found no switch",
	}
)

// describe words an error or an alarm.
func (r reply) describe() string {
	const unknown = "see the controller's manual"
	if r.kind == alarm {
		return fmt.Sprintf("alarm %d (%s)", r.number, cmp.Or(alarmNames[r.number], unknown))
	}
	return fmt.Sprintf("error %d (%s)", r.number, cmp.Or(errorNames[r.number], unknown))
}

// isPublic keeps a network's names and passwords, which grblHAL lists among its settings, out of a transcript.
func isPublic(line string) bool {
	const lastOfGrbl, firstOfAxes, lastOfAxes = 32, 100, 139
	if r := parse(line); r.kind != other {
		return r.kind != setting || r.number <= lastOfGrbl || r.number >= firstOfAxes && r.number <= lastOfAxes
	}
	return strings.HasPrefix(line, "[OPT:") || !strings.ContainsAny(line, "$[=")
}
