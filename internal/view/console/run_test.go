package console

import (
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"sard/internal/input/bench"
	"sard/internal/view/plot"
	"sard/record"
)

// script feeds a Run the records of a meter job, whose orders it is free to choose.
type script struct {
	Run
	tb        testing.TB
	seq       int64
	lastOrder int
}

var (
	placement = record.Placement{Phantom: "flat", OutlineMM: [2]float64{40, 30}}
	signal    = record.Signal{FreqMHz: 1900, DutyCycle: 1}
)

func newScript(tb testing.TB) *script {
	file, err := bench.Load(bench.Sim)
	if err != nil {
		tb.Fatal(err)
	}
	recorded, err := file.Recorded()
	if err != nil {
		tb.Fatal(err)
	}
	s, job := &script{tb: tb}, record.Job{Strategy: record.StrategyFixed, Meter: &record.MeterJob{Signal: signal, Readings: 1}}
	s.add(record.Body{Start: &record.Start{Job: job, Bench: recorded}})
	s.add(record.Body{Zero: &record.Zero{}})
	return s
}

func (s *script) add(body record.Body) {
	s.seq++
	if err := s.Apply(record.Record{Seq: s.seq, Kind: body.Which(), Hash: fmt.Sprint(s.seq), Body: body}, true); err != nil {
		s.tb.Fatal(err)
	}
}

// order gives an order of some points in a row, and takes a reading for each voltage.
func (s *script) order(o record.Order, points int, microvolts ...float64) {
	s.lastOrder++
	o.ID, o.Placement, o.Signal, o.Points = s.lastOrder, &placement, signal, make([]record.Point, points)
	for i := range o.Points {
		o.Points[i] = record.Point{float64(i), 0, 4}
	}
	s.add(record.Body{Order: &o})
	for i, uv := range microvolts {
		tip := [3]float64{400 + float64(i), -250, 53}
		s.add(record.Body{Reading: &record.Reading{Order: o.ID, Point: i, TipMM: tip, AnglesDeg: [3]float64{0, 0, 180}, Volts: [3]float64{uv / 1e6}}})
	}
}

func (s *script) wholeTest(channel, points int) {
	test := record.Test{Channel: channel}
	s.order(record.Order{Test: test, Purpose: record.PurposeArea}, points, make([]float64, points)...)
	s.add(record.Body{Result: &record.Result{Test: test, Measurement: &record.Measurement{}}})
}

// relative is the readings of a pass in units of the first.
func relative(p pass) (ratios []int) {
	for _, sar := range p.SAR {
		ratios = append(ratios, int(math.Round(float64(sar/p.SAR[0]))))
	}
	return ratios
}

func TestAScanGoesOnAfterAPauseAndStartsAfreshOnANewAttempt(t *testing.T) {
	s := newScript(t)
	s.order(record.Order{Attempt: 1, Purpose: record.PurposeArea}, 4, 1, 2)
	before := s.Attempt(0)
	s.order(record.Order{Attempt: 1, Purpose: record.PurposeRecheck}, 1, 9)
	s.order(record.Order{Attempt: 1, Purpose: record.PurposeArea, Continues: 1}, 2, 3, 4)
	if passes := s.Frame(Request{}).Scan.Passes; len(passes) != 1 || !slices.Equal(relative(passes[0]), []int{1, 2, 3, 4}) {
		t.Errorf("after the pause the passes are %+v", passes)
	}
	if n := len(before.Scans[0].Samples); n != 2 {
		t.Errorf("a snapshot of two readings has grown to %d", n)
	}
	s.order(record.Order{Attempt: 2, Purpose: record.PurposeArea}, 4, 5)
	if now := s.Frame(Request{}); len(now.Summary.Scans) != 1 || now.Scan.Attempt != 2 || len(now.Scan.Passes[0].SAR) != 1 {
		t.Errorf("the second attempt is %+v, among %v", now.Scan, now.Summary.Scans)
	}
}

func TestAFinishedScanStaysInViewForAMoment(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newScript(t)
		s.wholeTest(1, 3)
		s.order(record.Order{Test: record.Test{Channel: 2}, Purpose: record.PurposeArea}, 3, 1)
		first := s.Frame(Request{}).Scan
		time.Sleep(linger)
		if then := s.Frame(Request{}).Scan; first.Test.Channel != 1 || first.Measurement == nil || then.Test.Channel != 2 {
			t.Errorf("the present scan is %+v, and then %+v", first, then)
		}
	})
}

func TestTheOldestScansMakeRoom(t *testing.T) {
	s := newScript(t)
	const tests, firstID = 5, 3
	for channel := range tests {
		s.order(record.Order{Test: record.Test{Channel: channel}, Purpose: record.PurposeVolume}, maxPoints/3)
	}
	if kept := s.summarise().Scans; len(kept) != 3 || kept[0].Test.Channel != 2 || s.Attempt(firstID) != nil {
		t.Errorf("of %d scans, each a third of the room, it kept %v", tests, kept)
	}
}

func TestAScanUnderWayIsDrawnWithItsUnreadPointsAndTheProbe(t *testing.T) {
	s := newScript(t)
	s.order(record.Order{Purpose: record.PurposeArea}, 5, 1, 2)
	var drawn struct {
		Figures []struct {
			Caption string `xml:"caption,attr"`
			SVG     string `xml:",innerxml"`
		} `xml:"figure"`
	}
	size := plot.Size{300, 200}
	if err := xml.Unmarshal([]byte(Figures(s.Attempt(0), [3]plot.Size{size, size, size}, true)), &drawn); err != nil || len(drawn.Figures) != 3 {
		t.Fatalf("%d figures: %v", len(drawn.Figures), err)
	}
	main := drawn.Figures[0]
	unread := regexp.MustCompile(`class="unread" d="([^"]*)"`).FindStringSubmatch(main.SVG)
	if unread == nil || strings.Count(unread[1], "M") != 3 || !strings.Contains(main.SVG, `class="probe"`) || !strings.Contains(main.Caption, "4 mm") {
		t.Errorf("with 2 of 5 points read, the map is %+v", main)
	}
	if drawn.Figures[1].SVG+drawn.Figures[2].SVG != "" {
		t.Error("a zoom or a depth profile is drawn from an area scan")
	}
}

func BenchmarkScansOf500Tests(b *testing.B) {
	var before, after runtime.MemStats
	for b.Loop() {
		runtime.GC()
		runtime.ReadMemStats(&before)
		s := newScript(b)
		for channel := range 500 {
			s.wholeTest(channel, 1000)
		}
		runtime.GC()
		runtime.ReadMemStats(&after)
		runtime.KeepAlive(s)
	}
	b.ReportMetric((float64(after.HeapAlloc)-float64(before.HeapAlloc))/1e6, "MB-kept")
}
