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

// solver caches the fields, which take seconds to load.
var solver struct {
	sync.Mutex
	cases []Case
}

// Solver lists the full-wave fields of testdata/fields, by name.
func Solver(tb testing.TB) []Case {
	tb.Helper()
	solver.Lock()
	defer solver.Unlock()
	if solver.cases == nil {
		cases := Truths(tb)
		for i, c := range cases {
			cases[i].SAR = tabulate(readRows(tb, c.Name+".csv.gz")).spline()
		}
		solver.cases = cases
	}
	return slices.Clone(solver.cases)
}

// Zoom reads the x, y, z and SAR of a solver field's coarsest zoom scan.
func Zoom(tb testing.TB, name string) [][4]float64 { return readRows(tb, "zoom/"+name+".csv") }

func check(tb testing.TB, err error) {
	if err != nil {
		tb.Helper()
		tb.Fatal(err)
	}
}

func folder() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..", "..", "testdata", "fields")
}

var solverOutlines = map[string][2]float64{
	"dipole-900": {148, 20}, "dipole-2450": {52, 20}, "dipole-5800": {20, 20}, "handset-1900": {120, 60}, "handset-835": {128, 64},
}

// Truths lists the fields of Solver without their SAR, and so is fast.
func Truths(tb testing.TB) []Case {
	tb.Helper()
	var truth map[string]struct {
		FreqMHz float64    `json:"freq_mhz"`
		SAR1g   float64    `json:"sar_1g"`
		SAR10g  float64    `json:"sar_10g"`
		Centre  [2]float64 `json:"centre_1g_mm"`
	}
	data, err := os.ReadFile(filepath.Join(folder(), "truth.json"))
	check(tb, errors.Join(err, json.Unmarshal(data, &truth)))
	var cases []Case
	for _, name := range slices.Sorted(maps.Keys(solverOutlines)) {
		t := truth[name]
		cases = append(cases, Case{name, nil, t.FreqMHz, solverOutlines[name], t.SAR1g, t.SAR10g, t.Centre})
	}
	return cases
}

func readRows(tb testing.TB, name string) [][4]float64 {
	tb.Helper()
	file, err := os.Open(filepath.Join(folder(), name))
	check(tb, err)
	defer file.Close()
	var text io.Reader = file
	if strings.HasSuffix(name, ".gz") {
		text, err = gzip.NewReader(file)
		check(tb, err)
	}
	records, err := csv.NewReader(text).ReadAll()
	check(tb, err)
	rows := make([][4]float64, len(records)-1)
	for i := range rows {
		for k := range 4 {
			rows[i][k], err = strconv.ParseFloat(records[i+1][k], 64)
			check(tb, err)
		}
	}
	return rows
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
