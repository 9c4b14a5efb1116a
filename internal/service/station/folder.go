package station

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/crypto/ssh"

	"sard/internal/service/journal"
	"sard/internal/service/signature"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

// The work on a run's folder while the run is not on the bench.

// openFolder locks a run's folder, unless the run is signed.
func openFolder(dir string) (*journal.Writer, *stored, error) {
	if !journal.Exists(dir) {
		return nil, nil, fmt.Errorf("%s holds no run; name a folder that has %s", dir, journal.FileName)
	}
	before := &stored{}
	records, err := journal.Open(dir, before.add)
	switch {
	case err != nil:
		return nil, nil, err
	case before.start == nil:
		err = errors.New("the run has not begun; try again once it has")
	case signature.IsSigned(dir):
		err = errors.New("the run is signed, and stays as it is; amend it to make a new revision")
	default:
		err = report.CheckOverwrite(journal.Records(dir), dir)
	}
	if err != nil {
		return nil, nil, errors.Join(err, records.Close())
	}
	return records, before, nil
}

// AddNotes appends all of the notes to the run in a folder, or none, and writes its files anew.
func AddNotes(dir string, notes ...*record.Note) error {
	records, before, err := openFolder(dir)
	if err != nil {
		return err
	}
	defer records.Close()
	for _, n := range notes {
		if err := before.notes.Admits(n); err != nil {
			return err
		}
		before.notes.Add(n)
	}
	for _, n := range notes {
		if err := records.Append(noteRecord(before.start.Bench, before.progress, n)); err != nil {
			return err
		}
	}
	if _, err := records.Sync(); err != nil {
		return err
	}
	_, err = report.Write(journal.Records(dir), dir)
	return err
}

func noteRecord(bench string, progress record.Progress, n *record.Note) *record.Record {
	return &record.Record{
		Bench: bench, Run: progress.Run, Time: time.Now().UTC().Truncate(time.Millisecond), BenchSeconds: progress.BenchSeconds,
		Body: record.Body{Note: n},
	}
}

// Sign notes who signs a finished run, writes all its files anew, and signs them with its records.
func Sign(dir string, key ssh.Signer, by string) error {
	records, before, err := openFolder(dir)
	if err != nil {
		return err
	}
	defer records.Close()
	if before.progress.Outcome == "" {
		return errors.New("the run is not finished; resume it first")
	}
	// A signature must never vouch for records that were changed before it.
	audit, err := postproc.Verify(journal.Records(dir))
	if err != nil {
		return err
	}
	if len(audit.Differences) > 0 {
		return fmt.Errorf("the run does not verify, so it is not signed: %s", audit.Differences[0])
	}
	signed := &record.Note{By: by, Text: fmt.Sprintf("Run %s is signed with the SSH key %s. Only its file %s proves that.",
		before.start.Run, ssh.FingerprintSHA256(key.PublicKey()), signature.SignatureName)}
	if err := records.Append(noteRecord(before.start.Bench, before.progress, signed)); err != nil {
		return err
	}
	if _, err := records.Sync(); err != nil {
		return err
	}
	if _, err := report.Export(journal.Records(dir), dir); err != nil {
		return err
	}
	return signature.Sign(dir, key)
}

// Publish brings the bench's stream up to the records in a folder.
func (s *Station) Publish(ctx context.Context, dir string) error {
	var before stored
	records, err := journal.Open(dir, before.add)
	if err != nil {
		return err
	}
	defer records.Close()
	if before.start == nil || before.start.Bench != s.Name {
		return nil
	}
	relay := s.Conn.StartRelay(records, s.Name, before.progress.Run, s.options.Replicas)
	defer relay.Close()
	return relay.Await(ctx, 0, s.options.Patience)
}
