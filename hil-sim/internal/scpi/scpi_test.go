package scpi

import "testing"

func TestTheParserIsAsStrictAsAnInstrument(t *testing.T) {
	var hz, count float64
	var on bool
	p := New("A,B,C,D", func() { hz = 0 })
	p.Number("[SENSe#]:FREQuency:[CW]", &hz, Range{Max: 1e10, Units: Hertz})
	p.Number("[SENSe#]:AVERage:COUNt", &count, Range{Min: 1, Max: 1024, Whole: true})
	p.Switch("[SENSe#]:AVERage:STATe", &on)
	for _, c := range [][3]string{
		{"sens1:frequency:cw 1.5 GHz;:FREQ?", "+1.50000000E+09", "+0"},
		{"AVER:COUN MAX;*IDN?;STAT ON;COUN?;STAT?", "A,B,C,D;1024;1", "+0"},
		{"AVER:COUN 4;FREQ?", "", "-113"}, // the path stays at AVER
		{"FREQU?;*IDN?", "", "-113"},
		{"AVER:COUN 0;COUN?", "4", "-222"},
		{"FREQ 1 dBm", "", "-131"},
		{"FREQ", "", "-109"},
		{"FREQ? 1", "", "-108"},
		{"*RST;:FREQ?", "+0.00000000E+00", "+0"},
	} {
		if reply, entry := p.Execute(c[0]), p.Execute("SYST:ERR?"); reply != c[1] || entry[:len(c[2])] != c[2] {
			t.Errorf("%s: %q, then %s", c[0], reply, entry)
		}
	}
}
