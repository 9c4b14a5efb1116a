package plan

import (
	"slices"
	"testing"
)

// workRadio has five channels, and reports half of what is measured.
func workRadio(deviceKeys, radioKeys string) string {
	return derived(fcc, "category: ptt-radio, size_mm: [115, 60, 35], accessories: [{name: clip, separation_mm: 0}]"+deviceKeys,
		`  - {name: r, band_mhz: [406, 470], tune_up_dbm: 37, max_duty_cycle: 0.5, `+radioKeys+` channels: [{freq_mhz: 406},
      {freq_mhz: 422}, {freq_mhz: 438}, {freq_mhz: 454}, {freq_mhz: 470}]}`, "population: occupational")
}

func TestAWorkRadioClimbsTheLadderOfKDB643646(t *testing.T) {
	// With equal powers the middle channel, 3, leads. Of the rest, 5 leads before 1.
	for reported, want := range map[[2]float64][]int{
		{3.5, 1}: {3}, {3.6, 1}: {3, 5}, {3.6, 3.6}: {3, 5, 1}, {4.1, 1}: {3, 2, 4, 5}, {6.1, 1}: {3, 1, 2, 4, 5},
	} {
		b := bench{sar: byKey(map[string]float64{"face front": 2 * reported[1], "face front/3": 2 * reported[0]})}.run(t, workRadio("", "")).want(t, pass)
		var got []int
		for _, s := range b.scans {
			if s.Test.Position == "face front" && s.Test.Repeat == 0 {
				got = append(got, s.Test.Channel)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%v: channels %v, want %v", reported, got, want)
		}
	}
}

func TestAWorkRadiosOtherBatteriesAndAudioAccessories(t *testing.T) {
	text := workRadio(", other_batteries: [slim], other_audio_accessories: [mic]", "powers: [{antenna: whip}, {antenna: stub}],")
	const battery, audio = "back with clip with slim/repeat 0", "back with clip with mic/repeat 0"
	for reported, want := range map[[2]float64]map[string]int{
		{4, 3}:     {battery: 1, battery + "/whip": 1, audio: 0, "face front with slim": 1},
		{4.5, 4.1}: {battery: 2, audio: 1},
		{6.1, 1}:   {battery: 1, audio: 3},
		{7.1, 1}:   {battery: 3, audio: 5},
	} {
		bench{sar: byKey(map[string]float64{"back with clip/whip/3": 2 * reported[0], "back with clip/stub/3": 2 * reported[1]})}.
			run(t, text).want(t, pass).counts(t, want)
	}
	bench{sar: byKey(map[string]float64{"back with clip with slim": 17})}.run(t, text).want(t, fail, "with slim")
}
