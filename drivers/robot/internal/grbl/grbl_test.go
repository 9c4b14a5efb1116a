package grbl

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sard/drivers/internal/playback"
	"sard/drivers/internal/wire"
	"sard/drivers/robot/internal/guard"
)

// One line of each kind that Grbl 1.1 gives as it moves, stops, probes and raises alarms.
func TestEveryKindOfReply(t *testing.T) {
	for _, line := range []string{
		"ok", "error:9", ">:error:7", "ALARM:1", "Grbl 1.1f ['$' for help]", "[VER:1.1f.20170801:]", "[OPT:VL,15,128]", "$100=80.000",
		"[MSG:Reset to continue]", "[PRB:-5.000,-6.000,-7.250:1]", "<Idle|MPos:-5.000,-6.000,-7.000|FS:0,0|WCO:1.000,2.000,3.000>",
		"<Jog|MPos:-50.125,-6.000,0.000|Bf:13,120|FS:600,0|Ov:100,100,100>", "<Hold:1|MPos:-9.500,-6.000,-1.000|Bf:14,128|FS:300,0>",
		"<Alarm|MPos:0.000,0.000,-7.300|FS:0,0|Pn:P>",
	} {
		r, want := parse(line+"\r\n"), other
		for prefix, k := range map[string]kind{
			"ok": accepted, "error:": refused, "ALARM:": alarm, "Grbl": greeting, "[VER": version, "$": setting, "<": report,
		} {
			if strings.HasPrefix(line, prefix) {
				want = k
			}
		}
		s := r.status
		position := fmt.Sprintf("|MPos:%.3f,%.3f,%.3f|", s.machineMM[0], s.machineMM[1], s.machineMM[2])
		if r.kind != want || want == report && (!strings.HasPrefix(line, "<"+s.state) || !strings.Contains(line, position) ||
			strings.Contains(line, "Pn:P") != (s.pins == "P")) {
			t.Errorf("%s: %+v", line, r)
		}
	}
}

type steps = []playback.Step

const (
	hello    = "\r\nGrbl 1.1h ['$' for help]\r\n[MSG:'$H'|'$X' to unlock]\r\n"
	settings = "$1=255\r\n$10=3\r\n$13=0\r\n$20=0\r\n$21=0\r\n$22=1\r\n$23=0\r\n$27=1.000\r\n$75=hunter2\r\n$77=12345678\r\n" +
		"$100=250.000\r\n$101=250.000\r\n$102=250.000\r\n$120=200.000\r\n$121=200.000\r\n$122=200.000\r\nok\r\n"
)

func says(reply string) steps { return steps{{Expect: "?", Reply: reply + "\r\n"}} }

// opens is a board that restarts as its port is opened, and misses the first request.
func opens(settings string) steps {
	return slices.Concat(steps{{Expect: "?", Reply: "error:7\r\n$0=10\r\n" + hello + ">:error:7\r\n"}}, says("<Alarm|MPos:0.000,0.000,0.000|FS:0,0>"),
		steps{{Expect: "$I\n", Reply: "[VER:1.1h.20190830:]\r\n[OPT:V,15,128]\r\nok\r\n"}, {Expect: "$$\n", Reply: settings}})
}

var homes = slices.Concat(steps{{Expect: "\x18", Reply: hello}, {Expect: "$H\n?"}}, says("ok\r\n<Idle|MPos:-1.000,-1.000,-1.000|FS:0,0>"))

func open(t *testing.T, transcript *strings.Builder, scripts ...steps) *Controller {
	endpoint := wire.Settings{TimeoutMS: 100}.At(playback.Serve(t, scripts...), 115200).Transcribed(transcript, "robot")
	c := New(Settings{Endpoint: endpoint, OriginMM: [3]float64{500, 400, 300}, ToleranceMM: 0.1, AccelerationMMS2: 200, Pace: wire.Pace(math.Inf(1))})
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func homed(t *testing.T, transcript *strings.Builder, scripts ...steps) *Controller {
	t.Helper()
	c := open(t, transcript, opens(settings), homes, slices.Concat(scripts...))
	if err := c.Give(t.Context(), guard.Home); err != nil {
		t.Fatal(err)
	}
	for _, isOver := range []bool{false, true} {
		if s, err := c.State(t.Context()); err != nil || s.Moving == isOver || s.Homed != isOver || s.Faults != nil {
			t.Fatalf("%+v, %v", s, err)
		}
	}
	return c
}

func TestAMoveIsAJogInMachineCoordinates(t *testing.T) {
	t.Parallel()
	var transcript strings.Builder
	const jog = "$J=G53 G21 G90 X-100.000 Y-5.500 Z-20.000 F1200.00\n"
	c := homed(t, &transcript, steps{{Expect: jog, Reply: "ok\r\n"}, {Expect: "\x85"}, {Expect: jog, Reply: "error:15\r\n"}})
	m := guard.Move{Target: guard.Pose{X: 400, Y: 394.5, Z: 280}, SpeedMMS: 20}
	if _, err := c.Start(t.Context(), m); err != nil {
		t.Error(err)
	}
	if err := c.Give(t.Context(), guard.Stop); err != nil {
		t.Error(err)
	}
	if _, err := c.Start(t.Context(), m); err == nil || !strings.Contains(err.Error(), "beyond its travel") {
		t.Error(err)
	}
	if text := transcript.String(); strings.Contains(text, "hunter2") || strings.Contains(text, "12345678") || !strings.Contains(text, "$22=1") {
		t.Error(text)
	}
}

func TestAnAlarmOrARestartLosesThePosition(t *testing.T) {
	const idle = "<Idle|MPos:-23.640,-5.000,-1.480|Bf:15,128|FS:0,0>"
	for fault, reply := range map[string]string{
		"reset while it moved": "ALARM:3\r\n" + hello + "<Alarm|MPos:-23.640,-5.000,0.000|Bf:15,128|FS:0,0|WCO:0.000,0.000,0.000>",
		"restarted":            hello + idle,
		"found nothing":        "ALARM:5\r\n[PRB:-23.640,-5.000,-1.196:0]\r\nok\r\n" + idle,
		"state Hold":           "<Hold:1|MPos:-17.148,-5.000,0.000|Bf:14,128|FS:1080,0>",
		"state Run":            "<Run|MPos:-2.732,-1.364,0.000|Bf:14,128|FS:1200,0|Ov:100,100,100>",
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			c := homed(t, &strings.Builder{}, says(reply))
			if s, err := c.State(t.Context()); err != nil || s.Homed || !strings.Contains(strings.Join(s.Faults, ""), fault) {
				t.Errorf("%+v, %v", s, err)
			}
			if _, err := c.Start(t.Context(), guard.Move{SpeedMMS: 1}); err == nil {
				t.Error("it moved")
			}
		})
	}
}

func TestFactorySettingsAreRefusedWithTheRemedy(t *testing.T) {
	t.Parallel()
	factory := strings.NewReplacer("$1=255", "$1=25", "$22=1", "$22=0", "$122=200", "$122=10").Replace(settings)
	err := open(t, &strings.Builder{}, opens(factory)).Identify(t.Context())
	for _, want := range []string{"$1=255", "$22=1", "acceleration_mm_s2: 10"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v lacks %s", err, want)
		}
	}
}

func FuzzReply(f *testing.F) {
	for _, seed := range []string{"<Hold:1|MPos:-17.148,-5.000,0.000|Pn:PX>", "ALARM:3", "$100=250.000", "[VER:1.1h:]", hello} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, line string) {
		r := parse(line)
		mm := r.status.machineMM
		if !(math.Abs(mm[0])+math.Abs(mm[1])+math.Abs(mm[2]) < 1e39) || r.status.hasPosition && !strings.Contains(line, "MPos:") {
			t.Errorf("%q passed as %+v", line, r)
		}
	})
}
