package powertable

import (
	"testing"

	"sard/exposure"
)

func TestModeOf(t *testing.T) {
	qpsk := func(mhz float64, size, offset int) Mode {
		return Mode{BandwidthMHz: mhz, Modulation: exposure.QPSK, RBSize: size, RBOffset: offset}
	}
	for technology, modes := range map[exposure.Technology]map[string]Mode{
		exposure.GSM: {
			"GSM Voice": {Slots: 1}, "GSM850 GPRS 4TS": {Slots: 4}, "GPRS (GMSK, 3 Tx slots)": {Slots: 3}, "EDGE 8PSK 2 Txslots": {Slots: 2},
			"GPRS 1D4U": {Slots: 4}, "EGPRS MCS5 2 up": {Slots: 2}, "GPRS class 12": {Slots: 4}, "GPRS 4 DL slots 1 UL slot": {Slots: 1},
			"GPRS": {}, "EDGE 8PSK": {}, "GMSK": {}, "GSM/GPRS": {}, "DTM class 11": {}, "DTM GSM 1 slot + GPRS 2 slots": {},
			"DTM GSM 1 slot + GPRS 1 slot": {},
		},
		exposure.WCDMA: {
			"12.2kbps RMC": {Primary: true}, "Rel 99": {Primary: true}, "DC-HSDPA Subtest-1": {Secondary: true}, "HSPA+": {Secondary: true},
			"AMR 12.2Kbps": {Secondary: true}, "HSDPA with RMC": {Secondary: true}, "Subtest 1": {},
		},
		exposure.LTE: {
			"20M QPSK 1 0": qpsk(20, 1, 0), "10MHz QPSK 25@12": qpsk(10, 25, 12), "QPSK 1RB#49": qpsk(0, 1, 49), "1.4M_QPSK_3RB_1": qpsk(1.4, 3, 1),
			"QPSK 50 RB": qpsk(0, 50, 0), "QPSK RB 1 offset 99": qpsk(0, 1, 99), "QPSK 1RB 49offset": qpsk(0, 1, 49), "QPSK 100RB": qpsk(0, 100, 0),
			"16-QAM 50%RB": {Modulation: exposure.QAM, Allocation: exposure.HalfRB}, "20M QPSK": {BandwidthMHz: 20},
			"UL CA QPSK": {Modulation: exposure.QPSK, Aggregation: exposure.Uplink}, "DL CA": {Aggregation: exposure.Downlink},
			"QPSK 1@0 PC2": {Modulation: exposure.QPSK, RBSize: 1, PowerClass: 2},
			"CA QPSK 1@0":  {}, "NB-IoT QPSK 1@0": {}, "BPSK 1@0": {}, "QPSK/16QAM 1@0": {}, "QPSK 1@99+1@0": {},
		},
		exposure.NR: {
			"40M DFT-s-OFDM π/2 BPSK Inner_Full": {BandwidthMHz: 40, Modulation: exposure.BPSK, Allocation: exposure.HalfRB},
			"SCS 15kHz CP 64QAM Outer Full":      {SpacingKHz: 15, Modulation: exposure.CPOFDM, Allocation: exposure.FullRB},
			"SRS":                                {},
		},
		exposure.WiFi: {
			"802.11b 11Mbps": {Modulation: exposure.DSSS}, "11g": {Modulation: exposure.OFDM}, "802.11 b": {Modulation: exposure.DSSS},
			"802.11n40": {Modulation: exposure.OFDM, BandwidthMHz: 40}, "802.11be EHT320": {Modulation: exposure.OFDM, BandwidthMHz: 320},
			"802.11ac (80 MHz)": {Modulation: exposure.OFDM, BandwidthMHz: 80}, "HT20 MCS0": {Modulation: exposure.OFDM, BandwidthMHz: 20},
			"802.11b/g/n": {}, "802.11ah": {}, "Turbo": {},
		},
	} {
		for name, want := range modes {
			if got := ModeOf(technology, name); got != want {
				t.Errorf("%s: got %+v, want %+v", name, got, want)
			}
		}
	}
}

func TestCutBand(t *testing.T) {
	for text, want := range map[string]Band{
		"GSM850": {exposure.GSM, "850"}, "PCS 1900": {exposure.GSM, "1900"}, "WCDMA Band IV": {exposure.WCDMA, "iv"},
		"UMTS 1900": {exposure.WCDMA, "2"}, "LTE FDD B66": {exposure.LTE, "66"}, "5G NR n77": {exposure.NR, "77"}, "n5": {exposure.NR, "5"},
		"WLAN2.4GHz": {exposure.WiFi, "2.4"}, "5.8G WiFi": {exposure.WiFi, "5.8"}, "U-NII-2C": {exposure.WiFi, "5.6"},
		"BLE": {exposure.Bluetooth, "le"}, "Band 7": {"", "7"}, "Sample 3": {},
	} {
		if got, _, _ := CutBand(text); got != want {
			t.Errorf("%s: got %+v, want %+v", text, got, want)
		}
	}
}
