package keyer

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"sard/drivers/internal/dialogue"
)

var (
	placeholders = []string{"radio", "mode", "antenna", "state", "channel", "freq_mhz", "bandwidth_mhz", "power_dbm", "duty_percent"}
	placeholder  = regexp.MustCompile(`\{([A-Za-z_]\w*)\}`)

	// A word means the same to a shell, a modem and an instrument.
	word = regexp.MustCompile(`^[A-Za-z0-9][\w.+/-]*$`)
	// shellWords are programs and options that take what follows as code.
	shellWords = regexp.MustCompile(`(?i)^((ba|da|z|a|k|c|tc|fi|s|r|pw)?sh|(power)?shell|cmd|su|exec-out|plink|wsl|eval|watch|` +
		`-[a-z]*[ce]|/c|-command|.*\.(bat|cmd))(\.exe)?$`)
	loneValue = regexp.MustCompile(`^([\w-]+=)?\{\w+\}$`)
	quoted    = regexp.MustCompile(`"[^"]*"|'[^']*'`)
)

func isQuery(scpi string) bool { return strings.Contains(quoted.ReplaceAllString(scpi, ""), "?") }

// filler puts one signal's values into commands.
type filler struct {
	names  Names
	signal Signal
	err    error
}

// command returns c with its placeholders filled in.
func (f *filler) command(c Command) Command {
	reachesShell := slices.ContainsFunc(c.Run, func(argument string) bool {
		return shellWords.MatchString(path.Base(strings.ReplaceAll(argument, `\`, "/"))) || shellWords.MatchString(argument)
	})
	filled := Command{Line: f.fill(c.Line, word.MatchString)}
	for _, argument := range c.Run {
		filled.Run = append(filled.Run, f.fill(argument, func(name string) bool {
			isArgument := loneValue.MatchString(argument) && !strings.HasPrefix(name, "-") && !strings.ContainsFunc(name, unicode.IsControl)
			return word.MatchString(name) || isArgument && !reachesShell
		}))
	}
	rest := c.SCPI
	for _, text := range quoted.FindAllString(c.SCPI, -1) {
		var before string
		before, rest, _ = strings.Cut(rest, text)
		filled.SCPI += f.fill(before, word.MatchString) + f.fill(text, func(name string) bool {
			return dialogue.IsPlain(name) && !strings.Contains(name, text[:1])
		})
	}
	filled.SCPI += f.fill(rest, word.MatchString)
	filled.Expect = placeholder.ReplaceAllStringFunc(c.Expect, func(key string) string {
		return regexp.QuoteMeta(f.value(key, func(string) bool { return true }))
	})
	return filled
}

func (f *filler) fill(template string, isSafe func(name string) bool) string {
	return placeholder.ReplaceAllStringFunc(template, func(key string) string { return f.value(key, isSafe) })
}

func (f *filler) value(key string, isSafe func(name string) bool) string {
	s, kind := f.signal, strings.Trim(key, "{}")
	numbers := map[string]float64{
		"channel": float64(s.Channel), "freq_mhz": s.FreqMHz, "bandwidth_mhz": s.BandwidthMHz,
		"power_dbm": s.PowerDBm, "duty_percent": 100 * s.DutyCycle,
	}
	if number, isNumber := numbers[kind]; isNumber {
		if kind == "bandwidth_mhz" && number == 0 {
			f.err = cmp.Or(f.err, fmt.Errorf("it needs a bandwidth; give radio %q its bandwidth_mhz", s.Radio))
		}
		if kind == "channel" && s.Unnumbered {
			f.err = cmp.Or(f.err, fmt.Errorf("it needs the number of the channel at %g MHz, which is not known; "+
				"list that channel with its right number, or use {freq_mhz} in the bench file", s.FreqMHz))
		}
		return strconv.FormatFloat(math.Round(number*1e6)/1e6, 'f', -1, 64)
	}
	name := cmp.Or(map[string]string{"radio": s.Radio, "mode": s.Mode, "antenna": s.Antenna, "state": s.State}[kind], "none")
	table := f.names.tables()[kind]
	if own, isListed := table[name]; isListed {
		return own
	}
	switch {
	case len(table) > 0:
		f.err = cmp.Or(f.err, fmt.Errorf("its names.%s lacks %q; add that in the bench file", kind, name))
	case !isSafe(name):
		f.err = cmp.Or(f.err, fmt.Errorf("the %s %q could be taken for more than a name in its commands; "+
			"give the device's word for it under names.%[1]s in the bench file", kind, name))
	}
	return name
}
