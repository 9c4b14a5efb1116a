package fieldtest

import (
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// Solver lists the full-wave fields of testdata/fields, by name.
func Solver(tb testing.TB) []Case {
	tb.Helper()
	cases, err := solverCases()
	if err != nil {
		tb.Fatal(err)
	}
	return slices.Clone(cases)
}

// Zoom reads the x, y, z and SAR of a solver field's coarsest zoom scan.
func Zoom(tb testing.TB, name string) [][4]float64 {
	tb.Helper()
	rows, err := readRows(filepath.Join(folder(), "zoom", name+".csv"))
	if err != nil {
		tb.Fatal(err)
	}
	return rows
}

func folder() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..", "..", "testdata", "fields")
}

var solverOutlines = map[string][2]float64{
	"dipole-900": {148, 20}, "dipole-2450": {52, 20}, "dipole-5800": {20, 20}, "handset-1900": {120, 60}, "handset-835": {128, 64},
}

// Truths lists the same fields without their SAR, which takes seconds to load.
func Truths(tb testing.TB) []Case {
	tb.Helper()
	cases, err := readTruths()
	if err != nil {
		tb.Fatal(err)
	}
	return cases
}

func readTruths() ([]Case, error) {
	var truth map[string]struct {
		FreqMHz float64    `json:"freq_mhz"`
		SAR1g   float64    `json:"sar_1g"`
		SAR10g  float64    `json:"sar_10g"`
		Centre  [2]float64 `json:"centre_1g_mm"`
	}
	data, err := os.ReadFile(filepath.Join(folder(), "truth.json"))
	if err := errors.Join(err, json.Unmarshal(data, &truth)); err != nil {
		return nil, err
	}
	var cases []Case
	for _, name := range slices.Sorted(maps.Keys(solverOutlines)) {
		t := truth[name]
		cases = append(cases, Case{name, nil, t.FreqMHz, solverOutlines[name], t.SAR1g, t.SAR10g, t.Centre})
	}
	return cases, nil
}

var solverCases = sync.OnceValues(func() ([]Case, error) {
	cases, err := readTruths()
	for i, c := range cases {
		rows, err := readRows(filepath.Join(folder(), c.Name+".csv.gz"))
		if err != nil {
			return nil, err
		}
		cases[i].SAR = tabulate(rows).spline()
	}
	return cases, err
})

func readRows(path string) ([][4]float64, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var text io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		if text, err = gzip.NewReader(file); err != nil {
			return nil, err
		}
	}
	records, err := csv.NewReader(text).ReadAll()
	if err != nil {
		return nil, err
	}
	rows := make([][4]float64, len(records)-1)
	for i := range rows {
		for k := range 4 {
			if rows[i][k], err = strconv.ParseFloat(records[i+1][k], 64); err != nil {
				return nil, err
			}
		}
	}
	return rows, nil
}

// tabulate takes the rows of a regular grid in which z runs fastest and x slowest.
func tabulate(rows [][4]float64) table {
	var t table
	first, last := rows[0], rows[len(rows)-1]
	for a := range 3 {
		next := rows[slices.IndexFunc(rows, func(r [4]float64) bool { return r[a] != first[a] })]
		t.origin[a], t.step[a] = first[a], next[a]-first[a]
		t.n[a] = int(math.Round((last[a]-first[a])/t.step[a])) + 1
	}
	for _, r := range rows {
		t.sar = append(t.sar, r[3])
	}
	return t
}
