package certificate

import (
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"
)

// YAML is the certificate as a probe file, laid out for checking: each figure names the line that it was read from.
// What the text did not give is left empty, so that no bench takes the file until a person has been through it.
func (c *Certificate) YAML() string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 1, ' ', 0)
	key := func(name, value, remedy string) {
		if value == "" || value == "0" || value == `""` {
			value = "# FILL IN: " + remedy
		}
		fmt.Fprintf(w, "%s: %s\n", name, value)
	}
	fmt.Fprintln(w, "# Read from pasted text. Compare every figure with the certificate.\nformat: 1")
	key("serial", strconv.Quote(c.Serial), "as on the certificate")
	if c.Model != "" {
		key("model", strconv.Quote(c.Model), "")
	}
	key("calibrated", c.Calibrated.String(), "the date, such as 2026-03-31")
	key("expires", "", "the end of your calibration interval")
	key("tip_diameter_mm", fmt.Sprint(c.TipDiameterMM), "from the data sheet")
	key("sensor_offset_mm", fmt.Sprint(c.SensorOffsetMM), "from the tip back to the sensors")
	fmt.Fprintf(w, "norm:\t%s\t# line %d\ndcp_mv:\t%s\t# line %d\nconv_f:\n", c.Norm.list(" "), c.Norm.Line, c.DCPMV.list(" "), c.DCPMV.Line)
	for _, row := range c.Rows {
		boundary, doubt := "", ""
		if b := row.Boundary; b != nil {
			boundary = fmt.Sprintf(",\tboundary: {alpha: %g,\tdepth_mm: %g}", b.Alpha, b.DepthMM)
		}
		if row.Doubt != "" {
			doubt = "; CHECK: " + row.Doubt
		}
		fmt.Fprintf(w, "  - {freq_mhz: %g,\tfactors: %s%s}\t# line %d%s\n", row.FreqMHz, row.Factors.list("\t"), boundary, row.Factors.Line,
			doubt)
	}
	_ = w.Flush() // it writes to memory
	return text.String()
}

func (t Triple) list(space string) string {
	return fmt.Sprintf("[%g,%s%g,%[2]s%[4]g]", t.Values[0], space, t.Values[1], t.Values[2])
}
