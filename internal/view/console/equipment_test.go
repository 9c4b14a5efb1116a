package console

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"sard/internal/base/date"
	"sard/internal/input/bench"
	"sard/internal/input/lab"
	"sard/record"
)

func TestAges(t *testing.T) {
	now := time.Date(2026, 3, 10, 12, 0, 0, 0, time.UTC)
	day := func(text string) date.Date {
		d, err := date.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		return d
	}
	file := &bench.File{Lab: lab.Lab{
		Probe:   lab.Probe{Serial: "P1", Expires: day("2026-03-31")},
		Dipoles: []lab.Dipole{{Serial: "D1", Expires: day("2026-03-08")}, {Serial: "D2"}},
		Liquids: []lab.Liquid{{Measured: day("2026-03-07")}},
	}}
	checks := []record.Check{
		{Probe: "P1", Time: now.Add(-25 * time.Hour)}, {Probe: "P0", Time: now.Add(-2 * time.Hour)}, {Probe: "P1", Time: now.Add(-time.Hour)},
	}
	e := EquipmentOf(file, "", checks, now)
	days := []*int{e.Certificates[0].DaysLeft, e.Certificates[1].DaysLeft, e.Certificates[2].DaysLeft, e.Liquids[0].AgeDays}
	if diff := cmp.Diff([]*int{new(21), new(-2), nil, new(3)}, days); diff != "" {
		t.Errorf("days (-want +got):\n%s", diff)
	}
	if c := e.Checks; !c[0].Current || c[0].AgeSeconds != 3600 || c[1].Current || c[2].Current {
		t.Errorf("only the last check, of an hour ago, is current and of this probe: %+v", c)
	}
}
