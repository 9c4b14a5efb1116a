package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"sard/record"
)

// plain keeps a user's text on its line and in its direction: a control character is spelt out.
func plain(text string) string {
	hidden := func(r rune) bool {
		return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Noncharacter_Code_Point)
	}
	text = strings.ToValidUTF8(text, string(unicode.ReplacementChar))
	if !strings.ContainsFunc(text, hidden) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		switch {
		case unicode.IsSpace(r):
			out.WriteByte(' ')
		case hidden(r):
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// join leaves out the parts that are empty.
func join[S ~string](separator string, parts ...S) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, string(part))
		}
	}
	return strings.Join(kept, separator)
}

// when is text if the condition holds, and else empty.
func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func count(n int, noun string) string { return fmt.Sprintf("%d %s%s", n, noun, when(n != 1, "s")) }

// setting names a test among those of its radio.
func setting(t record.Test) string {
	return join(", ", when(t.Antenna != "", "antenna "+t.Antenna), t.State, t.Mode, t.Position,
		fmt.Sprintf("channel %d", t.Channel), repeatName(t))
}

func repeatName(t record.Test) string { return when(t.Repeat > 0, fmt.Sprintf("repeat %d", t.Repeat)) }

// sarText has three decimals, or four for a small value.
func sarText(sar float64) string {
	if math.Abs(sar) < 0.01 {
		return strconv.FormatFloat(sar, 'f', 4, 64)
	}
	return strconv.FormatFloat(sar, 'f', 3, 64)
}

// sarAgainst rounds a value that is over its limit upwards, if it would else read as equal to it.
func sarAgainst(sar, limit float64) string {
	if sar > limit && sarText(sar) == sarText(limit) {
		sar = limit + 0.001
	}
	return sarText(sar)
}

func timeText(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05") }

// fixedText prints no "-0.0".
func fixedText(value float64, decimals int) string {
	scale := math.Pow10(decimals)
	return strconv.FormatFloat(math.Round(value*scale)/scale+0, 'f', decimals, 64)
}

func signedText(value float64, decimals int) string {
	text := fixedText(value, decimals)
	return when(!strings.HasPrefix(text, "-"), "+") + text
}
