package postproc

import (
	"fmt"

	"sard/internal/plan"
	"sard/record"
)

func finding(severity record.Severity, code, format string, args ...any) record.Finding {
	return record.Finding{Code: code, Text: fmt.Sprintf(format, args...), Severity: severity}
}

func invalid(code, format string, args ...any) record.Finding {
	return finding(record.SeverityInvalid, code, format, args...)
}

func voided(findings []record.Finding) bool { return plan.FaultAmong(findings) != nil }

// incomplete is the verdict of a job that a fault has ended.
func incomplete(fault *record.Finding) record.Body {
	return record.Body{Verdict: &record.Verdict{Outcome: record.OutcomeIncomplete, Codes: []string{fault.Code}, Reasons: []string{fault.Text}}}
}
