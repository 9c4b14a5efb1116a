package dialogue

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"sard/drivers/internal/wire"
)

const errorQuery = ":SYST:ERR?"

// Reset is the command that undoes what an instrument's last user has set.
const Reset = "*RST"

// ErrSentinel means that an instrument sent a marker, such as 9.9E37, in place of a value.
var ErrSentinel = errors.New("the instrument has no valid value: it is overloaded or has not measured")

// InstrumentError is an entry of an SCPI error queue.
type InstrumentError struct {
	Code int
	Text string
}

func (e InstrumentError) Error() string { return fmt.Sprintf("error %d, %q", e.Code, e.Text) }

var (
	numberPattern   = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	identityPattern = regexp.MustCompile(`^"?[A-Za-z][^,]+,[^,]+,[^,]*,.+$`)
	// A reply to errorQuery, after the reply to another query if there was one.
	checkedPattern = regexp.MustCompile(`^(?:(.*?);)??\s*([+-]?\d{1,6}),\s*"(.*)"$`)
)

// Number parses a decimal number, and refuses the markers for overflow and "not a number".
func Number(text string) (float64, error) {
	const minSentinel = 9e37
	text = strings.TrimSpace(text)
	switch strings.ToUpper(strings.TrimLeft(text, "+-")) {
	case "NAN", "INF", "NINF", "NAV", "INV", "NCAP", "OFL", "UFL":
		return 0, fmt.Errorf("%w (%.20s)", ErrSentinel, text)
	}
	if !numberPattern.MatchString(text) {
		return 0, fmt.Errorf("the reply %.60q is not a number", text)
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.Abs(value) >= minSentinel {
		return 0, fmt.Errorf("%w (%.20s)", ErrSentinel, text)
	}
	return value, nil
}

// Decimal writes a number for a command.
func Decimal(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// Models tells an instrument by its reply to *IDN?.
type Models struct {
	// Known are those that a driver was written for. Siblings, unless it is nil, are said to take the same commands.
	Known, Siblings *regexp.Regexp
}

// Notice is empty unless the identity is that of a sibling.
func (m Models) Notice(identity string) string {
	if m.Known == nil || m.Known.MatchString(identity) {
		return ""
	}
	return "the driver was written for a sibling of this model, and their commands were not compared in full"
}

// SCPI completes d for an instrument that must be one of the models.
func SCPI(d Device, model string, models Models) Device {
	d.Identify.Text, d.Identify.IsComplete = "*IDN?", identityPattern.MatchString
	d.IsIdentity = identityPattern.MatchString
	d.Accept = func(got string) error {
		if !models.Known.MatchString(got) && (models.Siblings == nil || !models.Siblings.MatchString(got)) {
			return fmt.Errorf("it calls itself %.80q, which is no %s of the model %s; check the address and the model", got, d.Role, model)
		}
		return nil
	}
	return d
}

// splitChecked parses a reply that ends with an entry of the error queue.
func splitChecked(reply string) (string, InstrumentError, error) {
	parts := checkedPattern.FindStringSubmatch(reply)
	if parts == nil {
		return "", InstrumentError{}, fmt.Errorf("the reply %.60q does not end with the error queue's", reply)
	}
	code, err := strconv.Atoi(parts[2])
	return strings.TrimSpace(parts[1]), InstrumentError{Code: code, Text: parts[3]}, err
}

func (l *Line) askChecked(ctx context.Context, q Query) (string, InstrumentError, error) {
	q.IsComplete, q.Unambiguous = checkedPattern.MatchString, true
	reply, err := l.Ask(ctx, q)
	if err != nil {
		return "", InstrumentError{}, err
	}
	return splitChecked(reply)
}

// Errors empties the error queue and returns its entries, oldest first.
func (l *Line) Errors(ctx context.Context) ([]InstrumentError, error) { return l.errors(ctx, false) }

func (l *Line) errors(ctx context.Context, slow bool) ([]InstrumentError, error) {
	const maxQueueLength = 100
	var entries []InstrumentError
	for range maxQueueLength {
		value, entry, err := l.askChecked(ctx, Query{Text: errorQuery, slow: slow})
		switch {
		case err != nil:
			return nil, err
		case value != "":
			return nil, fmt.Errorf("the instrument sent %.60q unasked", value)
		case entry.Code == 0:
			return entries, nil
		}
		entries = append(entries, entry)
	}
	return nil, fmt.Errorf("the error queue never empties: %w", entries[0])
}

// Set sends commands, and checks the error queue after each.
func (l *Line) Set(ctx context.Context, commands ...string) error {
	for _, command := range commands {
		// Each goes on a line of its own, since an instrument drops the rest of a line that it refuses.
		if err := l.Send(ctx, command); err != nil {
			return err
		}
		entries, err := l.errors(ctx, l.session.device.IsSlow || command == Reset)
		if errors.Is(err, wire.ErrTimeout) {
			return fmt.Errorf("after %s: %w; if the instrument is only slow, raise timeout_ms", command, err)
		}
		if err != nil {
			return fmt.Errorf("after %s: %w", command, err)
		}
		if len(entries) > 0 {
			return refusal(command, entries[0])
		}
	}
	return nil
}

// Get returns the reply to a query, having read the error queue in the same exchange.
func (l *Line) Get(ctx context.Context, query string, takes time.Duration) (string, error) {
	value, entry, err := l.askChecked(ctx, Query{Text: query + ";" + errorQuery, Takes: takes})
	switch {
	case err != nil:
		return "", err
	case entry.Code != 0:
		return "", refusal(query, entry)
	case value == "":
		return "", fmt.Errorf("%s: the reply is empty", query)
	}
	return value, nil
}

// GetNumber is Get for a number.
func (l *Line) GetNumber(ctx context.Context, query string, takes time.Duration) (float64, error) {
	reply, err := l.Get(ctx, query, takes)
	if err != nil {
		return 0, err
	}
	value, err := Number(reply)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", query, err)
	}
	return value, nil
}

// SetNumber sets header to value and reads it back, since an instrument may clamp or ignore it.
func (l *Line) SetNumber(ctx context.Context, header string, value, tolerance float64) error {
	if err := l.Set(ctx, header+" "+Decimal(value)); err != nil {
		return err
	}
	got, err := l.GetNumber(ctx, header+"?", 0)
	if err == nil && math.Abs(got-value) > tolerance {
		return fmt.Errorf("%s was set to %s but reads %s", header, Decimal(value), Decimal(got))
	}
	return err
}

// SetWord sets header to word, and requires it to read back as that or one of its aliases.
func (l *Line) SetWord(ctx context.Context, header, word string, aliases ...string) error {
	if err := l.Set(ctx, header+" "+word); err != nil {
		return err
	}
	got, err := l.Get(ctx, header+"?", 0)
	if err != nil {
		return err
	}
	isGot := func(want string) bool { return strings.EqualFold(strings.Trim(got, `+"`), want) }
	if isGot(word) || slices.ContainsFunc(aliases, isGot) {
		return nil
	}
	return fmt.Errorf("%s was set to %s but reads %.40q", header, word, got)
}

// IsUnknown reports whether an instrument has refused a command because it has no such one.
func IsUnknown(err error) bool {
	const undefinedHeader, hardwareMissing = -113, -241
	var entry InstrumentError
	return errors.As(err, &entry) && (entry.Code == undefinedHeader || entry.Code == hardwareMissing)
}

// SwitchOff switches off, and reads back, each of the features that the instrument has.
func (l *Line) SwitchOff(ctx context.Context, headers ...string) error {
	for _, header := range headers {
		if err := l.SetWord(ctx, header, "OFF", "0"); err != nil && !IsUnknown(err) {
			return err
		}
	}
	return nil
}

// refusal makes an error of an entry. It is final, unless the entry shows a temporary state or replies that are out of step.
func refusal(command string, entry InstrumentError) error {
	const (
		initIgnored, staleData, queueOverflow = -213, -230, -350
		lastQueryError                        = -499
	)
	err := fmt.Errorf("%s: %w", command, entry)
	if entry.Code == initIgnored || entry.Code == staleData || (entry.Code <= queueOverflow && entry.Code >= lastQueryError) {
		return err
	}
	return wire.Final(err)
}
