package bench

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"

	"sard/internal/base/safefile"
	"sard/record"
)

const format = 1

// checkLine is one line of a history of system checks.
type checkLine struct {
	Format int `json:"format"`
	record.Check
}

// ReadChecks returns a history of system checks, oldest first. No file is an empty history.
func ReadChecks(path string) ([]record.Check, error) {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var checks []record.Check
	for i, text := range bytes.Split(data, []byte("\n")) {
		if len(bytes.TrimSpace(text)) == 0 {
			continue
		}
		var line checkLine
		if err := json.Unmarshal(text, &line); err != nil || line.Format != format {
			return nil, fmt.Errorf("%s:%d: not a system check of format %d; restore the file, or remove this line", path, i+1, format)
		}
		checks = append(checks, line.Check)
	}
	return checks, nil
}

// AddCheck appends a system check to a history that does not have it yet.
func AddCheck(path string, check record.Check) error {
	history, err := ReadChecks(path)
	if err != nil || slices.ContainsFunc(history, func(c record.Check) bool { return c.Run == check.Run }) {
		return err
	}
	line, err := json.Marshal(checkLine{format, check})
	if err != nil {
		return err
	}
	return safefile.Append(path, append(line, '\n'))
}

// CheckCommand is the command that makes a system check on this bench, as a shell takes it.
func (f *File) CheckCommand(freqMHz float64) string {
	path := cmp.Or(f.Path, Sim)
	if !plainPath.MatchString(path) {
		path = "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
	}
	return fmt.Sprintf("sard check --bench %s --freq %gMHz", path, freqMHz)
}

var plainPath = regexp.MustCompile(`^[\w./:-]+$`)
