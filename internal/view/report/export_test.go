package report_test

import (
	"archive/zip"
	"encoding/csv"
	"encoding/xml"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"sard/internal/service/journal"
	"sard/internal/view/report"
	"sard/record"
)

// rowsOf reads a CSV file into a map for each row, by its heads.
func rowsOf(elements ...string) (rows []map[string]string) {
	lines := must(csv.NewReader(strings.NewReader(contentOf(elements...))).ReadAll())
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, head := range lines[0] {
			row[head] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestResultsCSVHasEveryTestAndOnlyValidValues(t *testing.T) {
	rows := map[string]map[string]string{}
	for _, row := range rowsOf(exported(t, mixed(t)), "results.csv") {
		if rows[row["radio"]+" "+row["position"]] = row; row["marks"] != "SIMULATED" || row["verdict"] != "fail" {
			t.Errorf("the row is not marked: %v", row)
		}
	}
	for radio, want := range map[string][3]string{"Weak front": {"estimated", "false", "1"}, "Strong cheek": {"measured", "true", "4"}, "Dead cheek": {"invalid", "", ""}} {
		if got := [3]string{rows[radio]["status"], rows[radio]["over_limit"], rows[radio]["duty_scale"]}; got != want {
			t.Errorf("%s: %q, want %q", radio, got, want)
		}
	}
	if reported := must(strconv.ParseFloat(rows["Strong cheek"]["reported_1g"], 64)); math.Abs(reported-4*0.5) > 0.1 || rows["Dead cheek"]["sar_1g"] != "" {
		t.Errorf("Strong reports %g W/kg, and Dead has %q", reported, rows["Dead cheek"]["sar_1g"])
	}
}

func TestNamesStayTextInCSVAndFileNames(t *testing.T) {
	dir := exported(t, eventful(t))
	var radios []string
	for _, row := range rowsOf(dir, "tables", "radios.csv") {
		radios = append(radios, row["Radio"])
	}
	if diff := cmp.Diff([]string{`'=1+1`, `'@SUM(A1);'-2+3\u202e`, `Beacon`}, radios); diff != "" {
		t.Error(diff)
	}
	for _, path := range must(filepath.Glob(filepath.Join(dir, "*", "*.csv"))) {
		if !regexp.MustCompile(`^(tables/[a-z-]+|scans/\d{3}-[a-z0-9-]+)\.csv$`).MatchString(filepath.ToSlash(must(filepath.Rel(dir, path)))) {
			t.Errorf("%s is not a safe name", path)
		}
		for _, row := range rowsOf(path) {
			for _, field := range row {
				if _, err := strconv.ParseFloat(field, 64); err != nil && strings.IndexAny(field, "=+-@\t\r") == 0 {
					t.Errorf("%s: %q would be a formula", path, field)
				}
			}
		}
	}
}

// The workbook is read here as a zip of XML, not by the library that wrote it.
func TestWorkbookHoldsNumbersAndTextButNoFormula(t *testing.T) {
	dir := exported(t, eventful(t))
	book := must(zip.OpenReader(filepath.Join(dir, report.WorkbookName)))
	defer book.Close()
	decode := func(name string, into any) {
		if err := xml.Unmarshal(must(fs.ReadFile(book, name)), into); err != nil {
			t.Fatal(name, err)
		}
	}
	var shared struct {
		Texts []string `xml:"si>t"`
	}
	decode("xl/sharedStrings.xml", &shared)
	var numbers []float64
	sheets := must(fs.Glob(book, "xl/worksheets/*.xml"))
	for _, name := range sheets {
		var sheet struct {
			Cells []struct {
				Type    string  `xml:"t,attr"`
				Formula string  `xml:"f"`
				Value   float64 `xml:"v"`
			} `xml:"sheetData>row>c"`
		}
		decode(name, &sheet)
		marked := false
		for _, c := range sheet.Cells {
			switch {
			case c.Formula != "":
				t.Errorf("%s has the formula %s", name, c.Formula)
			case c.Type == "s":
				marked = marked || shared.Texts[int(c.Value)] == "SIMULATED"
			default:
				numbers = append(numbers, c.Value)
			}
		}
		if !marked {
			t.Errorf("%s is not marked", name)
		}
	}
	if tables := must(filepath.Glob(filepath.Join(dir, "tables", "*.csv"))); len(tables) != len(sheets) {
		t.Errorf("%d sheets, and %d CSV files", len(sheets), len(tables))
	}
	results := must(report.Write(journal.Records(dir), dir))
	for _, want := range []string{"=1+1", `<script>alert("x")</script> </style> & co`, results.Hash} {
		if !slices.Contains(shared.Texts, want) {
			t.Errorf("no cell holds %q", want)
		}
	}
	for _, test := range results.Tests {
		if !slices.ContainsFunc(numbers, func(n float64) bool { return math.Abs(n-test.Reported1g) < 1e-12 }) {
			t.Errorf("no cell holds %v", test.Reported1g)
		}
	}
}

func TestJUnitIsGreenOnlyForAPass(t *testing.T) {
	type counts struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
		Errors   int `xml:"errors,attr"`
	}
	for name, c := range map[string]struct {
		run              run
		failures, errors int
	}{
		"pass": {eventful, 0, 0}, "excluded": {excluded, 0, 0}, "check": {check, 0, 0}, "over the limit, and invalid": {mixed, 2, 2},
		"screened": {screened, 0, 1}, "meter": {meter, 0, 1}, "stopped, with a test and a sum left": {stopped, 0, 3},
	} {
		dir := folderOf(t, c.run(t))
		must(report.Write(journal.Records(dir), dir))
		text := contentOf(dir, "junit.xml")
		var got counts
		if err := xml.Unmarshal([]byte(text), &got); err != nil {
			t.Fatal(name, err)
		}
		elements := counts{strings.Count(text, "<testcase "), strings.Count(text, "<failure "), strings.Count(text, "<error ")}
		if got != elements || got.Failures != c.failures || got.Errors != c.errors || !strings.Contains(text, "SIMULATED") {
			t.Errorf("%s: counts of %+v and elements %+v in:\n%s", name, got, elements, text)
		}
	}
}

func TestControlCharactersStayOutOfEveryFile(t *testing.T) {
	records := module(t)
	records[0].Start.Title = "a\x00b\x1b[2Jc\r\n=d\ufffe"
	dir := exported(t, records)
	for _, name := range []string{report.PageName, "junit.xml", "tables/run.csv"} {
		if text := contentOf(dir, name); !strings.Contains(text, `a\x00b\x1b[2Jc  =d\ufffe`) || strings.ContainsAny(text, "\x00\x1b\r\ufffe") {
			t.Errorf("%s does not spell the characters out", name)
		}
	}
}

func filesIn(dir string) map[string]string {
	files := map[string]string{}
	for _, path := range slices.Concat(must(filepath.Glob(filepath.Join(dir, "*.*"))), must(filepath.Glob(filepath.Join(dir, "*", "*")))) {
		files[must(filepath.Rel(dir, path))] = contentOf(path)
	}
	return files
}

func TestAnExportDependsOnlyOnTheRecordsAndSparesOtherFiles(t *testing.T) {
	records, fresh, reused := eventful(t), t.TempDir(), t.TempDir()
	finished := folderOf(t, records)
	must(report.Export(journal.Records(finished), fresh))

	// The first attempt's files have no place among those of the finished run.
	first := slices.IndexFunc(records, func(r record.Record) bool { return r.Order != nil && r.Order.Attempt == 2 })
	must(report.Export(journal.Records(folderOf(t, records[:first])), reused))
	own := filepath.Join("scans", "001-my-own.csv")
	if err := os.WriteFile(filepath.Join(reused, own), []byte("mine"), 0o644); err != nil {
		t.Fatal(err)
	}
	must(report.Export(journal.Records(finished), reused))

	want, got := filesIn(fresh), filesIn(reused)
	want[own] = "mine"
	for name := range got {
		if _, wanted := want[name]; !wanted {
			t.Errorf("%s is left over", name)
		}
	}
	for name, content := range want {
		if got[name] != content {
			t.Errorf("%s differs", name)
		}
	}
}
