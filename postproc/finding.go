package postproc

import (
	"fmt"
	"slices"
	"strings"

	"sard/record"
)

func finding(severity record.Severity, code, format string, args ...any) record.Finding {
	return record.Finding{Code: code, Text: fmt.Sprintf(format, args...), Severity: severity}
}

func invalid(code, format string, args ...any) record.Finding {
	return finding(record.SeverityInvalid, code, format, args...)
}

func has(findings []record.Finding, severity record.Severity) bool {
	return slices.ContainsFunc(findings, func(f record.Finding) bool { return f.Severity == severity })
}

func voided(findings []record.Finding) bool {
	return has(findings, record.SeverityRetest) || has(findings, record.SeverityInvalid)
}

// explain gives the findings that void a measurement as one text.
func explain(findings []record.Finding) string {
	var texts []string
	for _, f := range findings {
		if f.Severity != record.SeverityNote {
			texts = append(texts, f.Text)
		}
	}
	return strings.Join(texts, "; ")
}
