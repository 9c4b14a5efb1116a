package report

import (
	"encoding/csv"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sard/internal/base/safefile"
)

// manifestName lists the files that sard wrote to a folder, so that the next export can remove
// those that a resumed run has outdated, and nobody else's.
const manifestName = ".exported"

// csvFolder is a folder of exports while it is being written.
type csvFolder struct {
	dir   string
	names []string
}

func openCSVFolder(dir string) (*csvFolder, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	manifest, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	earlier := strings.Fields(string(manifest))
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if slices.Contains(earlier, entry.Name()) {
			err = errors.Join(err, os.Remove(filepath.Join(dir, entry.Name())))
		}
	}
	return &csvFolder{dir: dir}, err
}

// write does not wait for the disk: there may be thousands of files, and the records can make them again.
// A file gets its name only once it is whole, since a signal can end the program at any time.
func (f *csvFolder) write(name string, write content) error {
	file, err := os.Create(filepath.Join(f.dir, ".new"))
	if err != nil {
		return err
	}
	f.names = append(f.names, name)
	if err := errors.Join(write(file), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), filepath.Join(f.dir, name))
}

func (f *csvFolder) close() error {
	return safefile.WriteBytes(filepath.Join(f.dir, manifestName), []byte(strings.Join(f.names, "\n")+"\n"))
}

func csvOf(grid [][]cell) content {
	return func(w io.Writer) error { return writeCSV(w, grid) }
}

func writeCSV(w io.Writer, grid [][]cell) error {
	out := csv.NewWriter(w)
	for _, cells := range grid {
		fields := make([]string, len(cells))
		for i, c := range cells {
			fields[i] = csvField(c)
		}
		if err := out.Write(fields); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// formula matches where a spreadsheet would start a formula: at the start of a field, or after a
// semicolon, at which it splits the line in some locales.
var formula = regexp.MustCompile(`(^|;)([ "]*[-=+@])`)

func csvField(c cell) string {
	if c.Numeric {
		return strconv.FormatFloat(c.value, 'g', 9, 64)
	}
	return formula.ReplaceAllString(c.Text, "$1'$2")
}
