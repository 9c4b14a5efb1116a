// Package problem collects what is wrong with a user's file, each fault tied to the key
// that holds it, so that the file reader can add the line and report them all at once.
package problem

import (
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Problem is one fault. Key is a path such as "radios[0].band_mhz"; empty means the whole value.
type Problem struct {
	Key     string
	Message string
}

// List is every fault found in a value. Its zero value is ready for use.
type List []Problem

// Add records a fault at key. The message should say what to do about it.
func (l *List) Add(key, format string, args ...any) {
	*l = append(*l, Problem{Key: key, Message: fmt.Sprintf(format, args...)})
}

// Require records a fault at key unless ok.
func (l *List) Require(ok bool, key, format string, args ...any) {
	if !ok {
		l.Add(key, format, args...)
	}
}

// RequireRange records a fault at key unless value is from low to high. NaN is in no range.
func (l *List) RequireRange(key string, value, low, high float64) {
	l.Require(value >= low && value <= high, key, "give %g to %g", low, high)
}

// Nest records err, if there is one, as the faults of the value at key.
func (l *List) Nest(key string, err error) {
	var inner List
	if err != nil && !errors.As(err, &inner) {
		l.Add(key, "%v", err)
	}
	for _, p := range inner {
		*l = append(*l, Problem{Key: Join(key, p.Key), Message: p.Message})
	}
}

// Err returns the list as an error, or nil when it is empty.
func (l List) Err() error {
	if len(l) == 0 {
		return nil
	}
	return l
}

func (l List) Error() string {
	lines := make([]string, len(l))
	for i, p := range l {
		lines[i] = p.String()
	}
	return strings.Join(lines, "\n")
}

func (p Problem) String() string {
	if p.Key == "" {
		return p.Message
	}
	return p.Key + ": " + p.Message
}

// Join appends a key to a path.
func Join(path, key string) string {
	if path == "" || key == "" || key[0] == '[' {
		return path + key
	}
	return path + "." + key
}

// Index names element i of the list at path.
func Index(path string, i int) string { return fmt.Sprintf("%s[%d]", path, i) }

// Nearest returns the choice that word is most likely a misspelling of.
func Nearest[S ~string](word S, choices []S) (best S, found bool) {
	const maxWordBytes = 100
	lower := strings.ToLower(string(word[:min(len(word), maxWordBytes)]))
	bestDistance := max(2, len(lower)/3) + 1
	for _, choice := range choices {
		name := strings.ToLower(string(choice))
		distance := levenshtein.ComputeDistance(lower, name)
		if strings.HasPrefix(name, lower+"_") { // the unit was left off
			distance = 1
		}
		if distance < bestDistance {
			best, bestDistance, found = choice, distance, true
		}
	}
	return best, found
}

// Suggest is the remedy for a word that is none of the choices: the nearest one, or all of them.
func Suggest[S ~string](word S, choices []S) string {
	if best, found := Nearest(word, choices); found {
		return fmt.Sprintf("did you mean %q?", best)
	}
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	return "use one of: " + strings.Join(names, ", ")
}

// Recover turns a panic in work into an error. Use it for input from other processes: this one may have a robot in motion
// and other runs to serve, so it must not crash.
func Recover(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a fault in sard itself: %v", cause)
		}
	}()
	return work()
}
