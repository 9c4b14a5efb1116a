// Package certificate reads a probe's calibration from the tables of its certificate, pasted as text.
// It knows SPEAG's layout and MVG's. Such text is often garbled, so it refuses what it cannot read in full.
package certificate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sard/internal/base/date"
	"sard/internal/input/lab"
)

// Certificate is what the tables give. The rest of a lab.Probe is for a person to add.
type Certificate struct {
	Serial, Model string
	Calibrated    date.Date
	Norm, DCPMV   Triple
	// Rows are those for head liquids, by rising frequency. BodyRows counts those that were left out.
	Rows     []Row
	BodyRows int
	// The probe's geometry is 0 unless the text gives it.
	TipDiameterMM, SensorOffsetMM float64
}

// Triple has a value for each diode, and the line that they were read from.
type Triple struct {
	Values [3]float64
	Line   int
}

// Row is the calibration in one liquid.
type Row struct {
	lab.Dielectric
	Factors Triple
	// Boundary is nil if the table has none.
	Boundary *lab.Boundary
	// Doubt is set if the factors look misread.
	Doubt string
}

var (
	speagSerial = regexp.MustCompile(`(?i)\b(E[XST]\d\w+)\W+SN\W*(\d+)`)
	mvgSerial   = regexp.MustCompile(`(?i)\bSN\W*(\d\d/?\d\d[ -]*EP\w+)`)
	dateLine    = regexp.MustCompile(`(?i)(?:calibration date|calibrated)\s*:\s*(.*\d{4}.*)`)
	tipLine     = regexp.MustCompile(`(?i)^(?:probe )?tip (?:external )?diameter\W+([\d.,]+)\s*mm`)
	offsetLine  = regexp.MustCompile(`(?i)^(?:probe tip to sensor . calibration point|distance between dipoles.*extremity)\W+([\d.,]+)\s*mm`)
	mediaLine   = regexp.MustCompile(`(?i)\b(head|body)\s+(?:tissue|liquid|simulat|TSL)`)
	liquidLabel = regexp.MustCompile(`(?i)^([HB])S?L ?\d+\b`)
	normLine    = regexp.MustCompile(`(?i)^norm ?x?\b`)
	dcpLine     = regexp.MustCompile(`(?i)^DCP`)
	// uncertainty ends a row, and unit is a label's unit with its footnote.
	uncertainty = regexp.MustCompile(`(?:±|\+/-|\+-)?\s*\d+(?:[.,]\d+)?\s*%\s*[,;|]?\s*$`)
	unit        = regexp.MustCompile(`^.*\)[2²]?(?:[\pL\d]| [A-D]\b)?`)
	// misread is a number, or one with the letters that a scanner takes digits for.
	misread = regexp.MustCompile(`^[\dOoIlSB]+([.,][\dOoIlSB]+)?$`)
	number  = regexp.MustCompile(`^\d{1,5}(\.\d+)?$`)
)

// reader goes through the lines.
type reader struct {
	Certificate
	line int
	// awaited is the row of three whose heading came last, and isBody is set under a heading for body liquids.
	awaited *Triple
	isBody  bool
	// hasThreeFactors is set once a row has had one for each axis.
	hasThreeFactors bool
}

// Parse reads pasted text. name is the file's, for errors.
func Parse(name, text string) (*Certificate, error) {
	var r reader
	var faults []error
	for i, line := range strings.Split(text, "\n") {
		r.line = i + 1
		if err := r.read(strings.Trim(strings.Join(strings.Fields(line), " "), "| ")); err != nil {
			faults = append(faults, fmt.Errorf("%s:%d: %w", name, r.line, err))
		}
	}
	const maxFaults = 10
	if faults != nil {
		return nil, errors.Join(faults[:min(len(faults), maxFaults)]...)
	}
	for i, lacks := range []bool{r.Norm.Line == 0, r.DCPMV.Line == 0, r.Rows == nil} {
		if lacks {
			return nil, fmt.Errorf("%s: it has no %s; paste that table too, with each row on a line of its own", name,
				[]string{"row of Norm", "row of DCP", "conversion factors for head liquids"}[i])
		}
	}
	slices.SortFunc(r.Rows, func(a, b Row) int { return cmp.Compare(a.FreqMHz, b.FreqMHz) })
	r.noteDoubts()
	if err := r.check(); err != nil {
		return nil, fmt.Errorf("%s: a figure is misread; compare the text with the certificate: %w", name, err)
	}
	return &r.Certificate, nil
}

func (r *reader) read(line string) error {
	if err := r.readFacts(line); err != nil {
		return err
	}
	// A footnote may speak of body tissue too, and is longer than a heading.
	if m := mediaLine.FindStringSubmatch(line); m != nil && strings.Count(line, " ") <= maxHeadingWords {
		r.isBody = strings.EqualFold(m[1], "body")
	}
	label := liquidLabel.FindStringSubmatch(line)
	values, count := numbersOf(line)
	switch {
	case normLine.MatchString(line), dcpLine.MatchString(line):
		r.awaited = &r.Norm
		if dcpLine.MatchString(line) {
			r.awaited = &r.DCPMV
		}
		_, rest, _ := strings.Cut(line, " ")
		if strings.Contains(strings.ToLower(line), "dipole") || strings.Count(rest, " ") > maxRowWords {
			return nil // a heading, or a sentence
		}
		if values, count = numbersOf(unit.ReplaceAllString(rest, "")); count > 0 {
			return r.readTriple(values)
		}
	case label != nil:
		values, _ = numbersOf(line[len(label[0]):])
		if len(values) == 2 && !math.IsNaN(values[0]) { // the label stands for the liquid's columns
			target := lab.HeadTarget(values[0])
			values = []float64{values[0], target.Permittivity, target.ConductivitySM, values[1]}
		}
		return r.readRow(values, strings.EqualFold(label[1], "B"))
	case r.awaited != nil && r.awaited.Line == 0 && count >= 2 && len(values) <= 4:
		return r.readTriple(values)
	case looksLikeRow(line, values):
		return r.readRow(values, r.isBody)
	}
	return nil
}

const maxRowWords, maxHeadingWords = 9, 12

// looksLikeRow tells a row of conversion factors, even a garbled one, from a sentence and from a row of a table by axis.
func looksLikeRow(line string, values []float64) bool {
	figures := 0
	for word := range strings.FieldsSeq(uncertainty.ReplaceAllString(line, "")) {
		if len(word) == 1 && strings.ContainsAny(word, "XYZxyz") {
			return false
		}
		if misread.MatchString(word) {
			figures++
		}
	}
	_, numbers := numbersOf(line)
	figures = max(figures, numbers)
	return figures >= 4 && 2*figures > len(values)
}

// numbersOf has NaN for each word that is no number, and counts those that are.
func numbersOf(text string) (values []float64, count int) {
	text = uncertainty.ReplaceAllString(text, "")
	if strings.Contains(text, ".") {
		text = strings.ReplaceAll(text, ",", " ")
	}
	for word := range strings.FieldsFuncSeq(strings.ReplaceAll(text, ",", "."), func(c rune) bool { return strings.ContainsRune(" ;|", c) }) {
		value := math.NaN()
		if number.MatchString(word) {
			value, _ = strconv.ParseFloat(word, 64) // it is digits
			count++
		}
		values = append(values, value)
	}
	return values, count
}

var errGarbled = errors.New("a figure of this row is garbled or missing; type it in from the certificate")

func (r *reader) readTriple(values []float64) error {
	to := r.awaited
	r.awaited = nil
	switch {
	case len(values) != len(to.Values) || slices.ContainsFunc(values, math.IsNaN):
		return errGarbled
	case to.Line != 0 && to.Values != [3]float64(values):
		return fmt.Errorf("line %d gives other values; paste the tables of one certificate", to.Line)
	}
	*to = Triple{[3]float64(values), r.line}
	return nil
}

// readRow takes the frequency and the liquid, and then one factor, or three with or without the boundary effect.
func (r *reader) readRow(values []float64, isBody bool) error {
	const oneFactor, threeFactors, withBoundary, offTarget = 4, 6, 8, 0.1
	if isBody {
		r.BodyRows++
		return nil
	}
	if !slices.Contains([]int{oneFactor, threeFactors, withBoundary}, len(values)) || slices.ContainsFunc(values, math.IsNaN) {
		return errGarbled
	}
	row := Row{Dielectric: lab.Dielectric{FreqMHz: values[0], Permittivity: values[1], ConductivitySM: values[2]}}
	row.Factors = Triple{[3]float64{values[3], values[3], values[3]}, r.line}
	if len(values) >= threeFactors {
		row.Factors.Values = [3]float64(values[3:threeFactors])
	}
	if len(values) == withBoundary {
		row.Boundary = &lab.Boundary{Alpha: values[6], DepthMM: values[7]}
	}
	target := lab.HeadTarget(row.FreqMHz)
	switch i := slices.IndexFunc(r.Rows, func(o Row) bool { return o.FreqMHz == row.FreqMHz }); {
	case math.Abs(row.Permittivity/target.Permittivity-1) > offTarget || math.Abs(row.ConductivitySM/target.ConductivitySM-1) > offTarget:
		return fmt.Errorf("%g and %g S/m are no head liquid at %g MHz, which has %.1f and %.2f; correct the row, or, if it is for the body, "+
			"paste its table's heading too", row.Permittivity, row.ConductivitySM, row.FreqMHz, target.Permittivity, target.ConductivitySM)
	case i >= 0:
		return fmt.Errorf("line %d has %g MHz too; remove one", r.Rows[i].Factors.Line, row.FreqMHz)
	case r.Rows != nil && (row.Boundary == nil) != (r.Rows[0].Boundary == nil), len(values) == oneFactor && r.hasThreeFactors:
		return errGarbled
	}
	r.Rows, r.hasThreeFactors = append(r.Rows, row), len(values) > oneFactor
	return nil
}

// readFacts takes what stands outside the tables.
func (r *reader) readFacts(line string) error {
	serial, model := "", ""
	if m := speagSerial.FindStringSubmatch(line); m != nil {
		serial, model = m[2], m[1]
	} else if m := mvgSerial.FindStringSubmatch(line); m != nil {
		serial = m[1]
	}
	// The front page also lists the reference probe that it was calibrated against.
	if serial != "" && !strings.Contains(strings.ToLower(line), "reference") {
		if r.Serial != "" && r.Serial != serial {
			return fmt.Errorf("it names probe %s after %s; paste the tables of one certificate", serial, r.Serial)
		}
		r.Serial, r.Model = serial, model
	}
	if m := dateLine.FindStringSubmatch(line); m != nil && r.Calibrated.IsZero() {
		r.Calibrated, _ = date.Parse(m[1]) // a date that is not clear is left for a person to fill in
	}
	for pattern, mm := range map[*regexp.Regexp]*float64{tipLine: &r.TipDiameterMM, offsetLine: &r.SensorOffsetMM} {
		if m := pattern.FindStringSubmatch(line); m != nil {
			*mm, _ = strconv.ParseFloat(strings.ReplaceAll(m[1], ",", "."), 64)
		}
	}
	return nil
}

// noteDoubts finds factors with a wrong first digit or a lost point.
func (c *Certificate) noteDoubts() {
	const maxRatio, nearFreqRatio = 1.3, 2.5
	for i := range c.Rows {
		row := &c.Rows[i]
		factors := row.Factors.Values
		if slices.Max(factors[:]) > maxRatio*slices.Min(factors[:]) {
			row.Doubt = "its axes differ by over 30 %"
		}
		before := c.Rows[max(0, i-1)]
		for axis, factor := range factors {
			ratio := factor / before.Factors.Values[axis]
			if row.FreqMHz < nearFreqRatio*before.FreqMHz && max(ratio, 1/ratio) > maxRatio {
				row.Doubt = fmt.Sprintf("it differs by over 30 %% from the row for %g MHz", before.FreqMHz)
			}
		}
	}
}

// check holds the figures to a bench file's ranges.
func (c *Certificate) check() error {
	p := lab.Probe{
		Norm: c.Norm.Values, DCPMV: c.DCPMV.Values, TipDiameterMM: cmp.Or(c.TipDiameterMM, 1), SensorOffsetMM: cmp.Or(c.SensorOffsetMM, 1),
	}
	for _, row := range c.Rows {
		p.ConvF = append(p.ConvF, lab.ConvF{FreqMHz: row.FreqMHz, Factors: row.Factors.Values, Boundary: row.Boundary})
	}
	return p.Validate()
}
