package probe

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
	"sard/internal/base/problem"
)

const (
	modelKeithley2000 = "keithley-2000"
	modelKeithley2700 = "keithley-2700"
	modelDMM6500      = "keithley-dmm6500"
	model34970A       = "keysight-34970a"
	modelDAQ970A      = "keysight-daq970a"
	modelLine         = "line"
	// noRequest marks a line readout that cannot identify itself.
	noRequest = "none"
)

var (
	models  = []string{modelKeithley2000, modelKeithley2700, modelDMM6500, model34970A, modelDAQ970A, modelLine}
	endings = map[string]string{"crlf": "\r\n", "cr": "\r", "lf": "\n"}
)

// Config is the readout's part of a bench file.
type Config struct {
	// Model is keithley-2000, keithley-2700, keithley-dmm6500, keysight-34970a, keysight-daq970a or line.
	Model string `json:"model" required:"true" fold:"true"`
	// Address is a serial port's name, tcp://host:port or a VISA resource.
	Address string `json:"address" required:"true"`
	wire.Settings
	// Channels are the scanner channels of the X, Y and Z diodes: [1, 2, 3] by default, and
	// [101, 102, 103] on a model whose channels start there.
	Channels []int `json:"channels,omitempty"`
	// MainsHz is 50 (the default) or 60. A voltmeter counts its integration time in mains cycles.
	MainsHz float64 `json:"mains_hz,omitempty"`
	// SettleMS is a wait between closing a voltmeter's channel and reading it.
	SettleMS float64 `json:"settle_ms,omitempty"`
	// InternalScan has a Keithley 2000 step through the channels by itself, which saves about 20 ms
	// a reading at 19200 baud. Its commands are unconfirmed.
	InternalScan bool `json:"internal_scan,omitempty"`
	// Line describes the readout of the model "line".
	Line *Line `json:"line,omitempty"`
}

// Line describes a readout that answers one request with one line of three voltages.
type Line struct {
	// Request asks for a reading; READ by default.
	Request string `json:"request,omitempty"`
	// Ending ends each request: crlf (the default), cr or lf.
	Ending string `json:"ending,omitempty"`
	// IdentityRequest asks for the identity; ID? by default, and "none" if there is no such request.
	IdentityRequest string `json:"identity_request,omitempty"`
	// Identity is text that the identity must hold.
	Identity string `json:"identity,omitempty"`
	// Prefix is text that begins each reading.
	Prefix string `json:"prefix,omitempty"`
	// Separator lies between the fields of a reading; a comma by default. A space means any blanks.
	Separator string `json:"separator,omitempty"`
	// Fields is the number of fields in a reading; 3 by default.
	Fields int `json:"fields,omitempty"`
	// Columns are the fields of X, Y and Z, counted from 1; [1, 2, 3] by default.
	Columns []int `json:"columns,omitempty"`
	// ScaleV is the volts in one unit of the reply; 1 by default.
	ScaleV float64 `json:"scale_v,omitempty"`
	// OverflowV is the voltage from which a reading is an overflow; 12 by default.
	OverflowV float64 `json:"overflow_v,omitempty"`
	// IntegrationMS is the readout's fixed integration time; 60 by default.
	IntegrationMS float64 `json:"integration_ms,omitempty"`
	// Unterminated is for a readout that ends its replies with silence alone.
	Unterminated bool `json:"unterminated,omitempty"`
}

func (c Config) withDefaults() Config {
	c.MainsHz = cmp.Or(c.MainsHz, 50)
	if c.Channels == nil {
		c.Channels = []int{1, 2, 3}
	}
	c.Channels = slices.Clone(c.Channels)
	for i, channel := range c.Channels {
		if ranges := voltmeters[c.Model].channels; ranges != nil && ranges[0][0] > 100 && channel > 0 && channel < 100 {
			c.Channels[i] += 100 // the first slot
		}
	}
	l := *cmp.Or(c.Line, &Line{})
	l.Request = cmp.Or(l.Request, "READ")
	l.Ending = cmp.Or(l.Ending, "crlf")
	l.IdentityRequest = cmp.Or(l.IdentityRequest, "ID?")
	l.Separator = cmp.Or(l.Separator, ",")
	l.Fields = cmp.Or(l.Fields, 3)
	if l.Columns == nil {
		l.Columns = []int{1, 2, 3}
	}
	l.ScaleV = cmp.Or(l.ScaleV, 1)
	l.OverflowV = cmp.Or(l.OverflowV, 12)
	l.IntegrationMS = cmp.Or(l.IntegrationMS, 60)
	c.Line = &l
	return c
}

// Validate reports all that is wrong with the configuration.
func (c Config) Validate() error {
	l := wire.Problems(c.Settings, c.Address)
	l.Require(c.Line == nil || c.Model == modelLine, "line", "applies only to the model %s; remove it", modelLine)
	c = c.withDefaults()
	switch ranges := voltmeters[c.Model].channels; {
	case ranges != nil:
		var spans []string
		for _, r := range ranges {
			spans = append(spans, fmt.Sprintf("%d to %d", r[0], r[1]))
		}
		l.Require(threeDistinct(c.Channels, ranges...), "channels", "give three different channels from %s", strings.Join(spans, " or "))
	case c.Model == modelLine:
		l.Nest("line", c.Line.validate())
	default:
		l.Add("model", "unknown model %q; %s", c.Model, problem.Suggest(c.Model, models))
	}
	if c.InternalScan && (c.Model != modelKeithley2000 || c.SettleMS > 0 || !slices.IsSorted(c.Channels)) {
		l.Add("internal_scan", "needs a %s with channels in rising order and no settle_ms; remove it", modelKeithley2000)
	}
	l.Require(c.MainsHz == 50 || c.MainsHz == 60, "mains_hz", "use 50 or 60")
	l.RequireRange("settle_ms", c.SettleMS, 0, 10_000)
	return l.Err()
}

func (d *Line) validate() error {
	var l problem.List
	for _, text := range [][2]string{
		{"request", d.Request}, {"identity_request", d.IdentityRequest}, {"identity", d.Identity}, {"prefix", d.Prefix},
	} {
		l.Require(dialogue.IsPlain(text[1]), text[0], "write printable ASCII on one line; the key ending sets the line ending")
	}
	l.Require(endings[d.Ending] != "", "ending", "use crlf, cr or lf")
	if d.IdentityRequest == noRequest && d.Identity != "" {
		l.Add("identity", "cannot be checked without an identity_request; remove one or give the other")
	}
	l.Require(d.IdentityRequest != d.Request, "identity_request", "must differ from request; write %s if there is none", noRequest)
	l.Require(slices.Contains([]string{",", ";", " ", "\t", "|", ":"}, d.Separator), "separator", `use one of "," ";" " " "\t" "|" ":"`)
	l.Require(threeDistinct(d.Columns, [2]int{1, d.Fields}), "columns", "give three different columns from 1 to fields, which is %d", d.Fields)
	scale := math.Abs(d.ScaleV)
	l.Require(scale >= 1e-12 && scale <= 1e3, "scale_v", "give the volts in one unit of the reply, such as 0.001 for mV")
	l.Require(d.OverflowV >= 1e-6 && d.OverflowV <= 1e3, "overflow_v", "give the readout's full scale, up to 1000")
	l.RequireRange("integration_ms", d.IntegrationMS, 0.1, 10_000)
	return l.Err()
}

// threeDistinct reports whether there are three different numbers, each in one of the ranges.
func threeDistinct(numbers []int, ranges ...[2]int) bool {
	outside := func(n int) bool {
		return !slices.ContainsFunc(ranges, func(r [2]int) bool { return n >= r[0] && n <= r[1] })
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(numbers)))
	return len(numbers) == 3 && len(distinct) == 3 && !slices.ContainsFunc(numbers, outside)
}
