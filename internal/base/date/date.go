// Package date reads calendar dates in the spellings that certificates and people use.
package date

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Date is a calendar day. The zero value means that none was given.
type Date struct{ midnightUTC time.Time }

// Of returns the day on which t falls, in t's own time zone.
func Of(t time.Time) Date {
	return Date{time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)}
}

// IsZero reports whether no date was given.
func (d Date) IsZero() bool { return d.midnightUTC.IsZero() }

// DaysSince is negative when other is the later day.
func (d Date) DaysSince(other Date) int {
	return int(d.midnightUTC.Sub(other.midnightUTC) / (24 * time.Hour))
}

func (d Date) String() string {
	if d.IsZero() {
		return ""
	}
	return d.midnightUTC.Format(time.DateOnly)
}

// MarshalText writes the date as 2006-01-02.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what Parse reads.
func (d *Date) UnmarshalText(text []byte) (err error) {
	if len(text) == 0 {
		*d = Date{}
		return nil
	}
	*d, err = Parse(string(text))
	return err
}

var (
	timeOfDay  = regexp.MustCompile(`(?i)[T ]\d{1,2}:\d\d.*$`)
	ordinal    = regexp.MustCompile(`(\d)(st|nd|rd|th)\b`)
	separators = regexp.MustCompile(`[-/., ]+`)
	yearLast   = regexp.MustCompile(`^(\d{1,2})([-/.]) ?(\d{1,2})[-/.] ?(\d{4})$`)
	layouts    = []string{"2006 1 2", "20060102", "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2006 Jan 2"}
)

// Parse reads a date with a four-digit year. It refuses one such as 01/02/2026, whose day and
// month could be either way round; with full stops the day always comes first.
func Parse(text string) (Date, error) {
	bare := timeOfDay.ReplaceAllString(strings.TrimSpace(text), "")
	if m := yearLast.FindStringSubmatch(bare); m != nil {
		day, _ := strconv.Atoi(m[1])
		month, _ := strconv.Atoi(m[3])
		switch {
		case m[2] == "." || day > 12 || day == month:
		case month > 12:
			day, month = month, day
		default:
			return Date{}, fmt.Errorf("%q could have the day or the month first; write %s-%02d-%02d or %[2]s-%02[4]d-%02[3]d",
				text, m[4], month, day)
		}
		bare = fmt.Sprint(m[4], " ", month, " ", day)
	}
	words := strings.Replace(separators.ReplaceAllString(ordinal.ReplaceAllString(bare, "$1"), " "), "Sept ", "Sep ", 1)
	for _, layout := range layouts {
		if t, err := time.Parse(layout, words); err == nil {
			return Of(t), nil
		}
	}
	return Date{}, fmt.Errorf("%q is not a date; write it as 2026-03-31", text)
}
