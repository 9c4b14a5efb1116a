package campaign

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/internal/base/problem"
	"sard/internal/base/quantity"
	"sard/internal/base/table"
	"sard/record"
)

// Sequence is a list of power requests, under which a device that averages its power must keep its SAR down.
type Sequence struct {
	Name  string `json:"name" required:"true"`
	Radio string `json:"radio" required:"true"`
	// Antenna, State, Mode, Channel and Position narrow the choice of the test. Of those that fit, the highest is taken.
	Antenna  string `json:"antenna,omitempty"`
	State    string `json:"state,omitempty"`
	Mode     string `json:"mode,omitempty"`
	Channel  *int   `json:"channel,omitempty"`
	Position string `json:"position,omitempty"`
	// Requests are played in this order.
	Requests []Request `json:"requests,omitzero"`
	// File is a table of the requests (CSV, TSV or xlsx), relative to the campaign file.
	File string `json:"file,omitempty"`
	// UncertaintyDB is how far the maker allows the mean to lie above the test's reported SAR. It is 0 by default.
	UncertaintyDB float64 `json:"uncertainty_db,omitempty"`
	// ByOperator has the operator play the requests, even where the radio tester could.
	ByOperator bool `json:"by_operator,omitempty"`
}

// Request asks the device for a power.
type Request struct {
	Seconds float64 `json:"seconds" required:"true"`
	// Power is a burst power with its unit, such as 21dBm, or max, or off.
	Power string `json:"power" required:"true"`
	// Radio, Antenna and State hand over to another transmitter, from this request on.
	Radio   string `json:"radio,omitempty"`
	Antenna string `json:"antenna,omitempty"`
	State   string `json:"state,omitempty"`
}

const (
	powerMax, powerOff = "max", "off"

	maxSequences, maxRequests, maxTransmitters = 100, 1000, 6
	maxSequenceS                               = 7200
)

// Choice narrows the tests that a part of a sequence may be scaled to. What it leaves empty is free.
type Choice struct {
	record.Transmitter
	Channel *int
}

// Holds reports whether a test on an antenna is among those chosen.
func (c Choice) Holds(t record.Test, antenna string) bool {
	fits := func(chosen, name string) bool { return chosen == "" || chosen == name }
	return c.Radio == t.Radio && fits(c.Antenna, antenna) && fits(c.State, t.State) && fits(c.Mode, t.Mode) &&
		(c.Channel == nil || *c.Channel == t.Channel)
}

// Resolve returns the transmitters of a valid sequence in the order of their first use, and the requests as they refer to those.
func (s *Sequence) Resolve() (choices []Choice, requests []record.Request) {
	own := Choice{record.Transmitter{Radio: s.Radio, Antenna: s.Antenna, State: s.State, Mode: s.Mode}, s.Channel}
	now := own
	for _, r := range s.Requests {
		switch r.Radio {
		case "", now.Radio:
		case own.Radio:
			now = own
		default:
			now = Choice{Transmitter: record.Transmitter{Radio: r.Radio}}
		}
		now.Antenna, now.State = cmp.Or(r.Antenna, now.Antenna), cmp.Or(r.State, now.State)
		if !slices.Contains(choices, now) {
			choices = append(choices, now)
		}
		request, _ := r.parse()
		request.Part = slices.Index(choices, now)
		requests = append(requests, request)
	}
	return choices, requests
}

// Seconds is the length of the requests.
func (s *Sequence) Seconds() (seconds float64) {
	for _, r := range s.Requests {
		seconds += r.Seconds
	}
	return seconds
}

func (r Request) parse() (record.Request, error) {
	request := record.Request{Seconds: r.Seconds}
	switch strings.ToLower(strings.TrimSpace(r.Power)) {
	case powerMax:
	case powerOff:
		request.Off = true
	default:
		mW, err := quantity.MW(r.Power)
		if err != nil {
			return request, fmt.Errorf("%w; or write max or off", err)
		}
		request.PowerDBm = new(math.Round(1000*math.Log10(mW))/100 + 0)
	}
	return request, nil
}

func (s *Sequence) load(path string) error {
	if len(s.Requests) > 0 {
		return errors.New("give either a file or the requests")
	}
	rows, err := table.Read(path,
		table.Column{Name: "duration", Aliases: []string{"length", "dwell"}, Quantity: quantity.Time},
		table.Column{Name: "power", Aliases: []string{"request", "requested power", "Tx power"}, Quantity: quantity.Power,
			Words: []string{powerMax, powerOff}},
		table.Column{Name: "radio", Aliases: []string{"band", "technology"}, Optional: true},
		table.Column{Name: "antenna", Aliases: []string{"ant"}, Optional: true},
		table.Column{Name: "state", Aliases: []string{"power state", "DSI"}, Optional: true})
	if err != nil {
		return err
	}
	return table.Each(rows, func(row table.Row) error {
		r := Request{Seconds: row.Number("duration"), Power: cmp.Or(row.Text("power"), quantity.Format(row.Number("power"))+"dBm"),
			Radio: row.Text("radio"), Antenna: row.Text("antenna"), State: row.Text("state")}
		s.Requests = append(s.Requests, r)
		var l problem.List
		r.validate(&l)
		if len(l) > 0 {
			return errors.New(l.Err().Error()) // as a plain error, it keeps the table's line
		}
		return nil
	})
}

func (r *Request) validate(l *problem.List) {
	const minSeconds, minDBm, maxDBm = 1, -50, 40
	inRange(l, "seconds", r.Seconds, minSeconds, maxSequenceS, "in seconds")
	request, err := r.parse()
	l.Nest("power", err)
	if request.PowerDBm != nil {
		inRange(l, "power", *request.PowerDBm, minDBm, maxDBm, "in dBm")
	}
}

// validateSequence needs valid radios.
func (c *Campaign) validateSequence(s *Sequence, l *problem.List) {
	const maxUncertaintyDB = 3
	inRange(l, "uncertainty_db", s.UncertaintyDB, 0, maxUncertaintyDB, "in dB")
	if s.Position != "" {
		oneOf(l, "position", s.Position, namesOf(c.TestPositions(), func(at *Requirement) string { return at.Name })...)
	}
	c.validateChoice(Choice{record.Transmitter{Radio: s.Radio, Antenna: s.Antenna, State: s.State, Mode: s.Mode}, s.Channel}, l)
	l.Require(len(s.Requests) > 0 || s.File != "", "requests", "list them, or name a file that does")
	each(l, "requests", s.Requests, maxRequests, nil, (*Request).validate)
	if len(*l) > 0 || s.File != "" {
		return
	}
	choices, requests := s.Resolve()
	windowS, totalS := 0.0, s.Seconds()
	for part, choice := range choices {
		var own problem.List
		if radio := c.validateChoice(choice, &own); radio != nil {
			seconds, _ := c.Rules.Window(c.BandOf(radio).EdgesMHz()[0])
			windowS = max(windowS, seconds)
		}
		own.Require(slices.ContainsFunc(requests, func(r record.Request) bool { return r.Part == part && !r.Off }), "",
			"%s is never asked for any power; add a request for it", choice.Name())
		l.Nest(problem.Index("requests", slices.IndexFunc(requests, func(r record.Request) bool { return r.Part == part })), own.Err())
	}
	l.Require(len(choices) <= maxTransmitters, "requests", "they name more than %d transmitters; split the sequence", maxTransmitters)
	l.Require(totalS <= maxSequenceS, "requests", "they last over %d s; split the sequence", maxSequenceS)
	// A recorded campaign may be judged by other rules, whose window is longer.
	l.Require(totalS > windowS || c.recorded, "requests", "they last %g s, and must outlast the averaging time of %g s; add to them", totalS,
		windowS)
}

// validateChoice returns the radio, or nil.
func (c *Campaign) validateChoice(choice Choice, l *problem.List) *Radio {
	i := slices.IndexFunc(c.Radios, func(r Radio) bool { return r.Name == choice.Radio })
	if i < 0 {
		oneOf(l, "radio", choice.Radio, namesOf(c.Radios, func(r *Radio) string { return r.Name })...)
		return nil
	}
	radio := &c.Radios[i]
	l.Require(!radio.IsNFC() && radio.MPEDistanceMM == 0, "radio", "%q has no SAR test at a set power; name another", radio.Name)
	var antennas, states, modes, channels []string
	for _, s := range c.Settings(radio) {
		antennas, states, modes = append(antennas, s.Antenna), append(states, s.State), append(modes, s.Mode.Name)
		for _, carrier := range s.Carriers {
			channels = append(channels, fmt.Sprint(carrier.Channel))
		}
	}
	check := func(key, name string, known []string) {
		known = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(known))), func(name string) bool { return name == "" })
		if name != "" && len(known) == 0 {
			l.Add(key, "%q has none to choose from; remove the key", radio.Name)
		} else if name != "" {
			oneOf(l, key, name, known...)
		}
	}
	check("antenna", choice.Antenna, append(antennas, radio.Antennas()...))
	check("state", choice.State, states)
	check("mode", choice.Mode, modes)
	if choice.Channel != nil {
		check("channel", fmt.Sprint(*choice.Channel), channels)
	}
	return radio
}
