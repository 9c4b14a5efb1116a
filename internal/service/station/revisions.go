package station

import (
	"os"
	"path/filepath"
	"slices"

	"sard/internal/service/journal"
	"sard/record"
)

// lineage is where a run comes from, and what it came to.
type lineage struct {
	record.OtherRevision
	// earlier are the runs that it was made from, and amends those of them that were amended and not reprocessed.
	earlier, amends []string
}

func lineageOf(dir string) (l lineage) {
	for r, err := range journal.Records(dir) {
		switch {
		case err != nil:
		case r.Start != nil:
			for _, revision := range r.Start.Revisions {
				l.earlier = append(l.earlier, revision.Of.Run)
			}
			if r.Start.Source != nil {
				l.earlier = append(l.earlier, r.Start.Source.Run)
			}
		case r.Session != nil && r.Session.RetestOf != nil:
			l.earlier, l.amends = append(l.earlier, r.Session.RetestOf.Run), append(l.amends, r.Session.RetestOf.Run)
		case r.Verdict != nil:
			l.Verdict = r.Verdict.Outcome
		}
	}
	return l
}

// StartOf returns the start record of the run in a folder. It is empty if there is none.
func StartOf(dir string) record.Record {
	for r, err := range journal.Records(dir) {
		if err == nil && r.Start != nil {
			return r
		}
		break
	}
	return record.Record{}
}

// isKin reports whether two start records are copies of one. A merged run has its earliest part's time, and any part's bench.
func isKin(a, b record.Record) bool {
	if a.Start == nil || !a.Time.Equal(b.Time) || (a.Start.Parts == nil) != (b.Start.Parts == nil) {
		return false
	}
	return a.Bench == b.Bench || a.Start.Parts != nil
}

// otherRevisions finds the runs that go back to the same first run as the source, and are no earlier revisions of it.
// It looks beside the source and beside the new run's folder. Every revision has the time of the first run's start.
func otherRevisions(source, dir string) (others []lineage) {
	start := StartOf(source)
	if start.Start == nil {
		return nil
	}
	known := slices.Concat(lineageOf(source).earlier, []string{start.Run, StartOf(dir).Run})
	for _, beside := range []string{source, dir} {
		parent, _ := filepath.Abs(filepath.Join(beside, ".."))
		entries, _ := os.ReadDir(parent) // the new run's may not exist yet
		for _, entry := range entries {
			folder := filepath.Join(parent, entry.Name())
			if s := StartOf(folder); isKin(s, start) && !slices.Contains(known, s.Run) {
				other := lineageOf(folder)
				other.Run, known = s.Run, append(known, s.Run)
				if other.earlier != nil {
					others = append(others, other)
				}
			}
		}
	}
	return others
}

// LatestRevision names the latest run that amends the source, if there is one beside that or beside another folder.
func LatestRevision(source, beside string) (run string) {
	own, most := StartOf(source).Run, 0
	for _, other := range otherRevisions(source, beside) {
		if slices.Contains(other.amends, own) && len(other.earlier) >= most {
			run, most = other.Run, len(other.earlier)
		}
	}
	return run
}
