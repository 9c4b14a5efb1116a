package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"sard/record"
)

// claim is what a stored file says to a program, in the form that every release has written. What it does not say is empty.
type claim struct {
	// hash is that of the records that it was made from.
	hash string
	// verdicts are all those that it states.
	verdicts []record.Outcome
}

var (
	pageVerdict = regexp.MustCompile(`<div class="verdict (\w+)`)
	pageHash    = regexp.MustCompile(`Records SHA-256 ([0-9a-f]{64})`)
)

// claimOf reads a file, which has this name in its run's folder.
func claimOf(name string, data []byte) (c claim) {
	switch name {
	case ResultsName, digestsName:
		var stated struct{ Hash string }
		_ = json.Unmarshal(data, &stated) // a damaged file claims nothing
		c.hash = stated.Hash
	case PageName:
		if m := pageHash.FindSubmatch(data); m != nil {
			c.hash = string(m[1])
		}
		if m := pageVerdict.FindSubmatch(data); m != nil {
			c.addVerdict(string(m[1]))
		}
	case junitName:
		c.readJUnit(data)
	case tableName, path.Join(TablesDir, tableName):
		rows, _ := csv.NewReader(bytes.NewReader(data)).ReadAll() // as above
		c.readRows(rows)
	case WorkbookName:
		c.readWorkbook(data)
	}
	return c
}

// addVerdict takes the first word, since a verdict may be followed by its scope.
func (c *claim) addVerdict(text string) {
	word, _, _ := strings.Cut(strings.ToLower(text), " ")
	outcome := record.Outcome(strings.TrimRight(word, ",:"))
	if slices.Contains([]record.Outcome{record.OutcomePass, record.OutcomeFail, record.OutcomeIncomplete}, outcome) {
		c.verdicts = append(c.verdicts, outcome)
	}
}

func (c *claim) readRows(rows [][]string) {
	if len(rows) == 0 {
		return
	}
	column := slices.IndexFunc(rows[0], func(head string) bool { return head == "verdict" || head == readableHeads["verdict"] })
	for _, row := range rows[1:] {
		if column >= 0 && column < len(row) {
			c.addVerdict(row[column])
		}
	}
}

func (c *claim) readJUnit(data []byte) {
	var report junitReport
	if err := xml.Unmarshal(data, &report); err != nil || len(report.Suites) == 0 {
		return
	}
	suite := report.Suites[0]
	if i := slices.IndexFunc(suite.Properties, func(p junitProperty) bool { return p.Name == "hash" }); i >= 0 {
		c.hash = suite.Properties[i].Value
	}
	switch i := slices.IndexFunc(suite.Cases, func(test junitCase) bool { return test.Name == "verdict" }); {
	case i < 0:
	case suite.Cases[i].Failure != nil:
		c.verdicts = append(c.verdicts, record.OutcomeFail)
	case suite.Cases[i].Error != nil:
		c.verdicts = append(c.verdicts, record.OutcomeIncomplete)
	default:
		c.verdicts = append(c.verdicts, record.OutcomePass)
	}
}

func (c *claim) readWorkbook(data []byte) {
	const maxUnzippedBytes = 256 << 20
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnzippedBytes})
	if err != nil {
		return
	}
	defer book.Close()
	if properties, err := book.GetDocProps(); err == nil {
		c.hash = properties.Identifier
	}
	rows, _ := book.GetRows("results") // without that sheet it states no verdict
	c.readRows(rows)
}

var errNotRegular = errors.New("it is not a plain file")

// readRegular does not open a pipe or a device, which might never end.
func readRegular(name string) ([]byte, error) {
	info, err := os.Stat(name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errNotRegular
	}
	return os.ReadFile(name)
}
