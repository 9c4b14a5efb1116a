package table

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"sard/internal/base/quantity"
)

var columns = []Column{
	{Name: "radio"},
	{Name: "frequency", Keywords: []string{"freq"}, Quantity: quantity.Frequency},
	{Name: "tune-up", Quantity: quantity.Power, Tolerance: true},
	{Name: "gain", Keywords: []string{"gain"}, Quantity: quantity.Gain},
	{Name: "duty", Keywords: []string{"duty"}, Quantity: quantity.Fraction, Optional: true},
}

func read(t *testing.T, content string) ([]Row, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path, columns...)
}

func wantClean(t *testing.T, rows []Row, err error) {
	t.Helper()
	if err != nil || len(rows) != 2 {
		t.Fatalf("got %d rows, %v", len(rows), err)
	}
	for i, want := range [][4]float64{{2412, 9.5, -1.5, 0.125}, {1850.2, 30, 0, 0}} {
		for j, name := range []string{"frequency", "tune-up", "gain", "duty"} {
			if got := rows[i].Number(name); math.Abs(got-want[j]) > 1e-3 {
				t.Errorf("row %d, %s: got %g, want %g", i+1, name, got, want[j])
			}
		}
	}
	if rows[1].Text("radio") != "Ré" || rows[1].Has("duty") {
		t.Errorf("the second row is %+v", rows[1])
	}
}

const clean = "radio,freq_mhz,tune_up_dbm,gain_dbi,duty\nRé,2412,9.5,-1.5,0.125\nRé,1850.2,30,0,\n"

func TestEveryFormGivesTheSameRows(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))
	windows, _ := charmap.Windows1252.NewEncoder().String(strings.Replace(clean, "9.5", "9 ± 0.5", 1))
	for name, content := range map[string]string{
		"clean":                 clean,
		"byte-order mark":       "\ufeff" + clean,
		"UTF-16 with tabs":      utf16,
		"Windows-1252":          windows,
		"CR LF":                 strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                    strings.ReplaceAll(clean, "\n", "\r"),
		"decimal commas":        "sep=;\n" + strings.NewReplacer(",", ";", ".", ",").Replace(clean),
		"Unicode minus":         strings.Replace(clean, "-1.5", "−1.5", 1),
		"spaces":                strings.NewReplacer(",\n", "\n", ",", "   ").Replace(clean),
		"titles and notes":      "Conducted power, sample 3\n\n,,,\n# a comment\n" + strings.Replace(clean, "125\n", "125\n\n# gap\nCellular\n", 1) + "Checked 2026-03-14\n",
		"other columns":         "No.,DUTY (%),Gain [dBi],Remark,Tune-up (dBm),Frequency (GHz),Radio\n1,12.5,-1.5,\"a, b\",9 +/- 0.5,2.412,Ré\n2,-,0,,29+1/-2,1.8502,Ré\n",
		"units in cells":        "radio,freq,tune-up,gain,duty\nRé,2.412 GHz,9 dBm ± 0.5 dB,-3.65 dBd,12.5%\nRé,\"1,850.2MHz\",1 W,0dBi,n/a\n",
		"a row of units":        "radio,freq,tune-up,gain,duty\n,MHz,[dBm],dBi,-\n" + strings.SplitN(clean, "\n", 2)[1],
		"keywords":              "radio,Centre freq. (MHz),tune-up (dBm),Peak ant. gain dBi,Gain (numeric),Max duty\nRé,2412,9.5,-1.5,0.7,0.125\nRé,1850.2,30,0,1\n",
		"a numbered row":        "No," + strings.Replace(clean, "\nR", "\n#1,R", 2),
		"a header as a comment": "# " + strings.NewReplacer(",\n", "\n", ",", " ").Replace(clean),
		"a total":               clean + "Total,,30.04,,\n",
		"not required":          strings.Replace(clean, "0,\n", "0,Not Required\n", 1),
		"two header rows":       "Radio,Freq.,Tune-up,Antenna,Duty\n,(MHz),(dBm),Gain (dBi),cycle\n" + strings.SplitN(clean, "\n", 2)[1],
		"commas in the titles":  "Sample 3, lot 7\nRoom 2, bench 1\n" + strings.NewReplacer(",", ";", ".", ",").Replace(clean),
		"power twice":           "radio,freq (MHz),tune-up (dBm),tune-up (mW),gain (dBi),duty\nRé,2412,9.5,8.91,-1.5,0.125\nRé,1850.2,30,1000,0\n",
	} {
		t.Run(name, func(t *testing.T) {
			rows, err := read(t, content)
			wantClean(t, rows, err)
		})
	}
}

func TestWorkbook(t *testing.T) {
	book := excelize.NewFile()
	_, err := book.NewSheet("Data")
	percent, _ := book.NewStyle(&excelize.Style{NumFmt: 9})
	rounded, _ := book.NewStyle(&excelize.Style{NumFmt: 1})
	path := filepath.Join(t.TempDir(), "t.xlsx")
	if err := errors.Join(err,
		book.SetCellValue("Sheet1", "A1", "Cover"),
		book.SetSheetRow("Data", "B3", &[]string{"Radio", "Freq (MHz)", "Tune-up (dBm)", "Gain (dBi)", "Duty (%)"}),
		book.SetSheetRow("Data", "B4", &[]any{"Ré", 2412, "9 ± 0.5", -1.5, 0.125}),
		book.SetSheetRow("Data", "C5", &[]any{1850.2, 30, 0}),
		book.MergeCell("Data", "B4", "B5"),
		book.SetCellStyle("Data", "F4", "F4", percent), book.SetCellStyle("Data", "C4", "C5", rounded),
		book.SaveAs(path),
	); err != nil {
		t.Fatal(err)
	}
	rows, err := Read(path, columns...)
	wantClean(t, rows, err)

	if err := errors.Join(book.CopySheet(1, 0), book.Save()); err != nil {
		t.Fatal(err)
	}
	rows, err = Read(path+"[Data]", columns...)
	wantClean(t, rows, err)
	for name, want := range map[string]string{"": "t.xlsx[Data] both have these columns", "[Dta]": `did you mean "Data"?`} {
		if _, err := Read(path+name, columns...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAWorkbookOfFarFlungCellsIsRefused(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "t.xlsx")
	stream, err := book.NewStreamWriter("Sheet1")
	for row := 1; err == nil && row <= 300; row++ {
		err = stream.SetRow(fmt.Sprint("XFD", row), []any{1})
	}
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(stream.Flush(), book.SaveAs(path)); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path, columns...); err == nil || !strings.Contains(err.Error(), "more cells than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestWhatIsAmbiguousNamesRowColumnAndCause(t *testing.T) {
	for content, want := range map[string]string{
		strings.Replace(clean, "freq_mhz", "freq", 1):                         ":2: column 2 (freq): no unit is given",
		strings.Replace(clean, "freq_mhz", "freq (rpm)", 1):                   ":1: column 2 (freq (rpm)): the unit is not known",
		strings.Replace(clean, "gain_dbi", "notes", 1):                        ":1: the header lacks a column: add gain (dBi)",
		strings.Replace(clean, "9.5", "9,5", 1):                               ":2: the row has 6 cells and the header 5",
		strings.Replace(clean, "0.125", "12.5", 1):                            ":2: column 5 (duty): 12.5 is more than 1",
		strings.Replace(clean, "30", "", 1):                                   ":3: column 3 (tune_up_dbm): the cell is empty",
		strings.Replace(clean, "-1.5", "NaN", 1):                              `:2: column 4 (gain_dbi): "NaN" is not a number`,
		strings.Replace(clean, "-1.5", "1 ± 1", 1):                            ":2: column 4",
		strings.Replace(clean, "2412", "24.1.2", 1):                           ":2: column 2",
		strings.Replace(clean, "0.125", `0.125,"oops`, 1):                     ":2: a quote opens here",
		clean + "Ré;2412;9;0\n":                                               ":4: column 2",
		"radio;freq (MHz);tune-up (dBm);gain (dBi)\na;2,412;9;0\n":            ":2: column 2 (freq (MHz)): in 2,412 the ',' could mark",
		"radio;freq (MHz);tune-up (dBm);gain (dBi)\na;2.412;9,5;0\n":          ":2: column 2 (freq (MHz)): in 2.412 the '.' could mark",
		"radio,freq_mhz,tune_up_dbm,tune_up_mw,gain_dbi\na,900,9,9,0\n":       ":2: column 4 (tune_up_mw): another column gives a different",
		strings.Replace(clean, "2412", "2402-2480", 1):                        `:2: column 2 (freq_mhz): "2402-2480" is a range`,
		strings.Replace(clean, "-1.5", "1.5-", 1):                             ":2: column 4",
		"\xd0\xcf\x11\xe0":                                                    "save it as xlsx",
		clean + strings.Repeat(",", maxLineBytes+1):                           ":4: the line is longer than the limit",
		"radio,freq_mhz,tune_up_dbm,remark on radio\nLTE Band 25,900,9,a b\n": ":1: the header lacks a column: add",
		clean + "\xc0\xb6\xd1\xc0,2402,4,0\n":                                 ":4: the text is neither Unicode nor Windows-1252",
		"1,2,3\n":                                                             ":1: no header was found",
		"radio,freq_mhz,tune_up_dbm,gain_dbi\n":                               ":1: there are no rows",
	} {
		if _, err := read(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\ngot  %v\nwant %s", content, err, want)
		}
	}
}
