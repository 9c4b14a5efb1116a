package field

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
)

const (
	gridHeader = "x_mm,y_mm,z_mm,sar_w_kg"
	maxRows    = 4_000_000
)

// Grid is a field read from a file.
type Grid struct {
	At Func
	// Peak1g is worked out when first asked for.
	Peak1g func() float64
}

type fileVersion struct {
	path           string
	size, modified int64
}

var (
	gridsMu sync.Mutex
	grids   = map[fileVersion]*Grid{}
)

// Load reads a .csv or .csv.gz grid, once for each process.
func Load(path string) (*Grid, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	version := fileVersion{path, info.Size(), info.ModTime().UnixNano()}
	gridsMu.Lock()
	defer gridsMu.Unlock()
	if grids[version] == nil {
		at, err := readGrid(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		grids[version] = &Grid{at, sync.OnceValue(func() float64 { return at.Peak(Side1g) })}
	}
	return grids[version], nil
}

func readGrid(path string) (Func, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var text io.Reader = bufio.NewReaderSize(file, 1<<16)
	if strings.EqualFold(filepath.Ext(path), ".gz") {
		text, err = gzip.NewReader(text)
		if err != nil {
			return nil, err
		}
	}
	rows, err := readRows(text)
	if err != nil {
		return nil, err
	}
	s, err := splineThrough(rows)
	if err != nil {
		return nil, err
	}
	return s.at, nil
}

func readRows(text io.Reader) (rows [][4]float64, err error) {
	lines := bufio.NewScanner(text)
	lines.Buffer(make([]byte, 1<<16), 1<<16)
	if !lines.Scan() || strings.Trim(strings.ReplaceAll(lines.Text(), " ", ""), "\ufeff\r") != gridHeader {
		return nil, errors.Join(lines.Err(), errors.New("line 1: expected the header "+gridHeader))
	}
	for number := 2; lines.Scan(); number++ {
		if number > maxRows+1 {
			return nil, fmt.Errorf("more than %d rows; use a coarser grid", maxRows)
		}
		line := bytes.TrimSpace(lines.Bytes())
		if len(line) == 0 {
			continue
		}
		row, ok := parseRow(line)
		if !ok {
			return nil, fmt.Errorf("line %d: expected four numbers, the last not negative", number)
		}
		rows = append(rows, row)
	}
	return rows, lines.Err()
}

func parseRow(line []byte) (row [4]float64, ok bool) {
	for i := range row {
		var cell []byte
		cell, line, _ = bytes.Cut(line, []byte{','})
		value, err := strconv.ParseFloat(string(bytes.TrimSpace(cell)), 64)
		if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
			return row, false
		}
		row[i] = value
	}
	return row, len(line) == 0 && row[3] >= 0
}

func splineThrough(rows [][4]float64) (*spline, error) {
	var axes [3]axis
	for d := range axes {
		var err error
		axes[d], err = axisOf(rows, d)
		if err != nil {
			return nil, err
		}
	}
	if nx, ny, nz := axes[0].count, axes[1].count, axes[2].count; float64(nx)*float64(ny)*float64(nz) != float64(len(rows)) {
		return nil, fmt.Errorf("%d rows do not fill a grid of %d x %d x %d; give each point once", len(rows), nx, ny, nz)
	}
	// Zero has no logarithm, so it becomes the least value that the file does hold.
	least := math.Inf(1)
	for _, row := range rows {
		if row[3] > 0 {
			least = min(least, row[3])
		}
	}
	if math.IsInf(least, 1) {
		return nil, errors.New("every value is zero")
	}
	s := newSpline(axes)
	given := make([]bool, len(s.coeffs))
	for _, row := range rows {
		index := 0
		for d, along := range axes {
			index += (1 + int(math.Round((row[d]-along.first)/along.step))) * s.strides[d]
		}
		if given[index] {
			return nil, fmt.Errorf("the point %v appears twice; give each point once", row[:3])
		}
		s.coeffs[index], given[index] = math.Log(max(row[3], least)), true
	}
	s.fit()
	return s, nil
}

func axisOf(rows [][4]float64, d int) (axis, error) {
	seen := map[float64]bool{}
	for i := range rows {
		if i == 0 || rows[i][d] != rows[i-1][d] {
			seen[rows[i][d]] = true
		}
	}
	values := slices.Sorted(maps.Keys(seen))
	n := len(values)
	if n < 4 {
		return axis{}, fmt.Errorf("%c takes %d values; a cubic spline needs at least 4", "xyz"[d], n)
	}
	along := axis{values[0], (values[n-1] - values[0]) / float64(n-1), n}
	for i, value := range values {
		if math.Abs((value-along.first)/along.step-float64(i)) > 0.01 {
			return axis{}, fmt.Errorf("the steps in %c are uneven near %g mm; resample on a regular grid", "xyz"[d], value)
		}
	}
	return along, nil
}
