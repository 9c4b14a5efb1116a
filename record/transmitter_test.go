package record

import "testing"

func TestATestIsNamedByThePartsThatItHas(t *testing.T) {
	for want, test := range map[string]Test{
		"PCS 1900, back, channel 661":                                   {Radio: "PCS 1900", Position: "back", Channel: 661},
		"LTE 2, channel 18900":                                          {Radio: "LTE 2", Channel: 18900},
		"LTE 2 QPSK (antenna upper, hotspot), top, channel 1, repeat 2": {Radio: "LTE 2", Antenna: "upper", State: "hotspot", Mode: "QPSK", Position: "top", Channel: 1, Repeat: 2},
	} {
		if got := test.Name(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestASignalAndItsTestShareOneKey(t *testing.T) {
	signal := Signal{Radio: "r", Antenna: "a", State: "s", Mode: "m", Channel: 6, FreqMHz: 2437}
	want := Carrier{Transmitter{Radio: "r", Antenna: "a", State: "s", Mode: "m"}, 2437}
	if got := signal.TestAt("back").Carrier(); got != want || signal.Carrier() != want {
		t.Errorf("the test has %+v and the signal %+v, want %+v", got, signal.Carrier(), want)
	}
}
