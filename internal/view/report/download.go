package report

import (
	"io"
	"iter"

	"sard/record"
)

// Downloads are the files that WriteFile makes, with their media types.
var Downloads = map[string]string{
	tableName: "text/csv; charset=utf-8", junitName: "application/xml",
	WorkbookName: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

// WriteFile writes one of the Downloads.
func WriteFile(w io.Writer, records iter.Seq2[record.Record, error], name string) error {
	d, err := read(records)
	if err != nil {
		return err
	}
	if write := d.files()[name]; write != nil {
		return write(w)
	}
	return d.eachExport(func(export string, write content) error {
		if export != name {
			return nil
		}
		return write(w)
	})
}
