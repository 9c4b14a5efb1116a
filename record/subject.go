package record

import "strings"

// Any stands for every bench, run or kind in a subject.
const Any = "*"

// Subject is where a record is published.
func Subject(bench, run string, kind Kind) string {
	return "sard.run." + bench + "." + run + "." + string(kind)
}

// StreamName is the JetStream stream that keeps a bench's records.
func StreamName(bench string) string { return "SARD_" + bench }

// CommandSubject takes a Command, and answers with a Reply.
func CommandSubject(bench string, verb Verb) string { return "sard.cmd." + bench + "." + string(verb) }

// StatusSubject answers any request with the bench's Snapshot.
func StatusSubject(bench string) string { return "sard.status." + bench }

// SnapshotSubject is where a bench publishes its Snapshot when that changes.
func SnapshotSubject(bench string) string { return "sard.snapshot." + bench }

// DecideSubject takes a Question for the post-processor of that name, or for any if it is empty.
func DecideSubject(worker string) string { return strings.TrimSuffix("sard.decide."+worker, ".") }

// IsName reports whether s can name a bench or a run in subjects, streams and folders:
// 1 to 64 ASCII letters, digits, hyphens and underscores.
func IsName(s string) bool {
	return s != "" && len(s) <= 64 && !strings.ContainsFunc(s, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && r != '-' && r != '_'
	})
}
