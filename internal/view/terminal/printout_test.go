package terminal

import (
	"strings"
	"testing"
)

func TestATableWrapsBetweenWordsAndCountsWideCharactersTwice(t *testing.T) {
	var out strings.Builder
	p := &Printout{out: &out, width: 26}
	p.Columns("", [][]string{{"無線機", "back", "measured"}, {"LTE 41 QPSK", "left edge", "reduced"}})
	want := "無線機   back     measured\nLTE 41   left     reduced\nQPSK     edge\n"
	if err := p.Flush(); err != nil || out.String() != want {
		t.Errorf("%v\n%s", err, &out)
	}
}
