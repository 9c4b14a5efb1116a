package bench

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"sard/internal/base/date"
	"sard/internal/input/lab"
	"sard/record"
)

func march(day int) time.Time { return time.Date(2026, time.March, day, 12, 0, 0, 0, time.UTC) }

// labWith has one liquid, whose table is read on a day of March.
func labWith(t *testing.T, table string, day int) (*lab.Lab, error) {
	t.Helper()
	liquid := lab.Liquid{Name: "head", TemperatureC: 20, DepthMM: 150, File: filepath.Join(t.TempDir(), "l.csv")}
	if err := os.WriteFile(liquid.File, []byte(table), 0o600); err != nil {
		t.Fatal(err)
	}
	err := loadLiquid("", &liquid, date.Of(march(day)))
	return &lab.Lab{Liquids: []lab.Liquid{liquid}}, err
}

const dated = `Frequency (MHz),Ambient Temp (℃),Liquid Temp (℃),Conductivity Target (σ),Conductivity (σ),Permittivity (εr),Delta (εr) (%),Date
835,24,22.1,0.9,0.91,42.1,1.4,2026-03-02
2450,24,22.2,1.8,1.81,39.1,-0.3,
1900,24,22.3,1.4,1.42,40.3,0.8,2026/3/5
835,24,,0.9,0.93,42.3,1.9,46090
2450,24,21.5,1.8,1.83,39.3,0.3,
1820,24,21.6,1.4,1.38,40.6,1.5,10 Mar 2026
`

func TestLiquidTables(t *testing.T) {
	for _, v := range []struct {
		table   string
		day     int
		freqMHz float64
		want    string
	}{
		{dated, 8, 836, "42.1 0.91 22.1 2026-03-02"},
		{dated, 9, 836, "42.3 0.93 20 2026-03-09"},
		{dated, 9, 1880, "40.3 1.42 22.3 2026-03-05"}, // not from the later rows, which lie far to either side
		{dated, 3, 1642.5, "40.6 1.36 22.1 2026-03-02"},
		{"Frequency (MHz),e',e''\n835,42.5,19.7\n900,41.8,19.5\n", 1, 835, "42.5 0.915 20 "},
		{"freq (GHz),ε″,ε′\n0.9,19.5,41.8\n", 1, 900, "41.8 0.976 20 "},
		{"f (MHz),Target,,Measured,,Deviation,,Temp.\n,εr,σ (S/m),εr,σ (S/m),εr,σ,°C\n900,41.5,0.97,42,0.98,1.2,1,21.5\n", 1, 900, "42 0.98 21.5 "},
		{"f (MHz),Permittivity,,Conductivity (S/m),\n,Target,Measured,Target,Measured\n900,41.5,42,0.97,0.98\n", 1, 900, "42 0.98 20 "},
	} {
		l, err := labWith(t, v.table, v.day)
		if err != nil {
			t.Errorf("%s: %v", v.want, err)
			continue
		}
		fill, err := l.LiquidAt(v.freqMHz)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%.3g %.3g %g %s", fill.Permittivity, fill.ConductivitySM, fill.TemperatureC, fill.Measured); got != v.want {
			t.Errorf("%g MHz on day %d: got %s, want %s", v.freqMHz, v.day, got, v.want)
		}
	}
}

func TestFaultsInLiquidTables(t *testing.T) {
	for table, want := range map[string]string{
		strings.Replace(dated, "2026/3/5", "03/05/2026", 1):                        "l.csv:4: the column of dates",
		strings.Replace(dated, "46090", "2026-03-02", 1):                           "l.csv:5: 835 MHz is listed twice",
		"f (MHz),εr,σ,Date\n900,42,0.98,2026-04-01\n":                              "every row is dated after today",
		"f (MHz),Target εr,Target σ\n900,41.5,0.97\n":                              "the header lacks a column: add permittivity",
		"Tissue,f (MHz),εr,σ\nHead,900,42,0.98\nBody,1900,53,1.5\n":                "l.csv:3: the table has both head and body",
		"f (MHz),permittivity,target conductivity (S/m)\n900,42,0.97\n1900,40,1.4": "l.csv:2: the row has no conductivity",
	} {
		if _, err := labWith(t, table, 20); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestASystemCheckVouchesForTheRowsOfItsDay(t *testing.T) {
	l, err := labWith(t, dated, 20)
	if err != nil {
		t.Fatal(err)
	}
	sim, err := Load(Sim)
	if err != nil {
		t.Fatal(err)
	}
	l.Probe = sim.Probe
	on := func(day int) *lab.Lab { return l.On(date.Of(march(day))) }
	for _, v := range []struct {
		checkMHz, testMHz float64
		checkDay, testDay int
		want              error
	}{
		{835, 840, 8, 8, nil}, {835, 840, 8, 9, lab.ErrOtherSetup}, {835, 840, 9, 10, nil},
		{1900, 1880, 9, 10, nil}, {1900, 1830, 9, 10, lab.ErrOtherSetup}, {1900, 1830, 10, 10, nil},
	} {
		check := record.Check{FreqMHz: v.checkMHz, Time: march(v.checkDay), Passed: true, Liquid: "head", Setup: on(v.checkDay).SetupAt(v.checkMHz)}
		if _, err := on(v.testDay).CheckFor([]record.Check{check}, v.testMHz); !errors.Is(err, v.want) {
			t.Errorf("%+v: got %v", v, err)
		}
	}
}

func TestAnEnteredLiquidHoldsNearItsFrequenciesOnly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "liquids.jsonl")
	file, err := Load(Sim)
	if err != nil {
		t.Fatal(err)
	}
	enter := func(sigma float64) error {
		point := record.LiquidPoint{FreqMHz: 1900, Permittivity: 40, ConductivitySM: sigma}
		return file.AddLiquidEntry(path, record.LiquidEntry{Name: file.Liquids[0].Name, TemperatureC: 21, Points: []record.LiquidPoint{point}}, "A", time.Now())
	}
	if enter(1400) == nil {
		t.Error("a conductivity in mS/m was taken")
	}
	setup := file.SetupAt(1900)
	if err := errors.Join(enter(1.5), enter(1.43), file.TakeLiquidEntries(path)); err != nil {
		t.Fatal(err)
	}
	near, _ := file.LiquidAt(1880)
	far, _ := file.LiquidAt(900)
	if near.ConductivitySM != 1.43 || near.Measured != date.Of(time.Now()) || far.ConductivitySM != 0.97 || !far.Measured.IsZero() {
		t.Errorf("%+v, %+v", near.Dielectric, far.Dielectric)
	}
	if file.SetupAt(1900) == setup {
		t.Error("a system check of before must no longer vouch for the liquid")
	}
}
