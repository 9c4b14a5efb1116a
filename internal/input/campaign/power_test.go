package campaign

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
)

const earAndBody = "power_states: [{name: ear, exposures: [head]}, {name: body, exposures: [body]}]"

func TestTheClosestRowOfPowersHolds(t *testing.T) {
	c, err := parseRadio("fcc-2021", `technology: lte, band: 13, modes: [{name: one, tune_up_dbm: 24}, {name: half, tune_up_dbm: 23}], powers: [
      {antenna: x, state: body, tune_up_dbm: 23.5}, {antenna: y, tune_up_dbm: 21}, {antenna: y, state: ear, mode: half, tune_up_dbm: 22},
      {antenna: x, mode: one, channels: [{channel: 23230, conducted_dbm: 23.9}]}]`, earAndBody)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, s := range c.Settings(&c.Radios[0]) {
		ch := s.Carriers[0]
		got = append(got, fmt.Sprintln(s.Antenna, s.State, s.Mode.Name, ch.TuneUpDBm, *cmp.Or(ch.ConductedDBm, new(0.0)), s.FullPowerDBm))
	}
	// A conducted power says nothing of a state that has its own limit.
	const want = `x ear one 24 23.9 24
x ear half 23 0 23
x body one 23.5 0 24
x body half 23 0 23
y ear one 21 0 21
y ear half 22 0 22
y body one 21 0 21
y body half 21 0 22
`
	if strings.Join(got, "") != want {
		t.Errorf("got\n%s", strings.Join(got, ""))
	}
}

func TestFaultsOfBandsPowersAndGroups(t *testing.T) {
	const lte = "technology: lte, band: 2, "
	for _, v := range []struct{ radio, rest, want string }{
		{"tune_up_dbm: 20", "", "band_mhz: missing"},
		{"technology: lte, band: 99, tune_up_dbm: 20", "", `no lte band "99"`},
		{lte + "tune_up_dbm: 20, bandwidth_mhz: 100", "", "no channel of 100 MHz"},
		{"technology: nr, band: n77, tune_up_dbm: 20, channels: [{freq_mhz: 3620}]", "", "not in the parts of this band"},
		{lte + "tune_up_dbm: 20, modes: [{name: m, modulation: qpsk, rb_size: 100, rb_offset: 1}]", "", "do not fit the 100"},
		{lte + "powers: [{state: ear, tune_up_dbm: 20}]", earAndBody, `missing for the state "body"`},
		{lte + "tune_up_dbm: 20, powers: [{state: eer, tune_up_dbm: 20}]", earAndBody, `"ear"`},
		{lte + "tune_up_dbm: 20, powers: [{state: ear, tune_up_dbm: 20}]", "", "no power_states"},
		{lte + "powers: [{antenna: x, tune_up_dbm: 20}, {antenna: x, tune_up_dbm: 21}]", "", "an earlier row"},
		{lte + "powers: [{antenna: x, tune_up_dbm: 20}, {antenna: y, tune_up_dbm: 21}, {state: ear, tune_up_dbm: 18}]", earAndBody, "both fit"},
		{lte + "modes: [{name: m, tune_up_dbm: 23}], powers: [{state: ear, tune_up_dbm: 25}]", earAndBody, "no mode reaches its 25"},
		{lte + "tune_up_dbm: 20, channels: [{channel: 18900, conducted_dbm: 20}], powers: [{antenna: x}, {antenna: y}]", "", "each antenna has its own"},
		{lte + "tune_up_dbm: 20, group: r", "", "the name of a radio"},
		{lte + "tune_up_dbm: 20, antenna: x", "groups: [{name: g, radios: [r], antennas: [z]}]", `the antenna "z"`},
		{lte + "tune_up_dbm: 20", "power_states: [{name: s, while_on: [nobody]}]", `"nobody" is not known`},
		{lte + "tune_up_dbm: 20", "power_states: [{name: s, sensor_mm: {back: 0.015}}]", "in mm"},
	} {
		if _, err := parseRadio("fcc-2021", v.radio, v.rest); err == nil || !strings.Contains(err.Error(), v.want) {
			t.Errorf("%s: got %v, want %q", v.radio, err, v.want)
		}
	}
}
