package campaign

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sard/internal/base/problem"
)

// each validates the items of a list and, unless nameOf is nil, their names.
func each[T any](l *problem.List, key string, items []T, limit int, nameOf func(*T) string, validate func(*T, *problem.List)) {
	if !fewEnough(l, key, len(items), limit) {
		return
	}
	seen := map[string]bool{}
	for i := range items {
		var own problem.List
		validate(&items[i], &own)
		if nameOf != nil {
			n := nameOf(&items[i])
			name(&own, "name", n)
			if seen[n] {
				own.Add("name", "%q is used twice; give each its own name", n)
			}
			seen[n] = true
		}
		l.Nest(problem.Index(key, i), own.Err())
	}
}

func namesOf[T any](items []T, nameOf func(*T) string) []string {
	names := make([]string, len(items))
	for i := range items {
		names[i] = nameOf(&items[i])
	}
	return names
}

func fewEnough(l *problem.List, key string, count, limit int) bool {
	if count > limit {
		l.Add(key, "%d are listed, and the limit is %d; split the campaign", count, limit)
	}
	return count <= limit
}

func name(l *problem.List, key, text string) {
	if strings.TrimSpace(text) == "" {
		l.Add(key, "must not be empty")
	}
	optionalName(l, key, text)
}

func optionalName(l *problem.List, key, text string) {
	if utf8.RuneCountInString(text) > maxNameRunes || strings.ContainsFunc(text, unicode.IsControl) {
		l.Add(key, "write one line of at most %d characters, with no control characters", maxNameRunes)
	}
}

func optionalPower(l *problem.List, key string, dBm *float64) {
	if dBm != nil {
		inRange(l, key, *dBm, minDBm, maxDBm, "in dBm")
	}
}

func inRange(l *problem.List, key string, value, low, high float64, hint string) {
	l.Require(value >= low && value <= high, key, "%g is out of range; give %g to %g, %s", value, low, high, hint)
}

func oneOf[S ~string](l *problem.List, key string, value S, choices ...S) {
	if !slices.Contains(choices, value) {
		l.Add(key, "%q is not known; %s", value, problem.Suggest(value, choices))
	}
}
