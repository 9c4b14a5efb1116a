package record

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
)

// MaxBytes is the size limit of an encoded record, just under NATS's default for a message.
const MaxBytes = 1000 << 10

// Chain is the end of a run's list of records. Its zero value is the empty list.
//
// An encoded record is one line of JSON whose last member is its hash: the SHA-256, in hex, of
// the previous record's hash followed by the bytes of the line before `,"hash":"`.
type Chain struct {
	Seq  int64
	Hash string
}

const (
	hashOpen  = `,"hash":"`
	hashClose = `"}`
	hashBytes = len(hashOpen) + 2*sha256.Size + len(hashClose)
)

func (c *Chain) hash(content []byte) string {
	h := sha256.New()
	h.Write([]byte(c.Hash))
	h.Write(content)
	return hex.EncodeToString(h.Sum(nil))
}

// Seal makes r the next record: it fills in Format, Seq, Kind and Hash, and returns the encoding.
func (c *Chain) Seal(r *Record) ([]byte, error) {
	r.Format, r.Seq, r.Kind, r.Hash = Format, c.Seq+1, r.Which(), ""
	if r.Kind == "" {
		return nil, errors.New("a record needs exactly one body")
	}
	data, err := json.Marshal(r)
	if err != nil {
		return nil, fmt.Errorf("encoding a %s record: %w", r.Kind, err)
	}
	if len(data)+hashBytes > MaxBytes {
		return nil, fmt.Errorf("the %s record has %d KiB, and the limit is %d; split the campaign, or use fewer phantoms",
			r.Kind, len(data)>>10, MaxBytes>>10)
	}
	content := data[:len(data)-1]
	r.Hash = c.hash(content)
	*c = Chain{r.Seq, r.Hash}
	return append(content, hashOpen+r.Hash+hashClose...), nil
}

// Follow decodes the next record and checks its hash. On an error the chain stays as it was.
func (c *Chain) Follow(data []byte) (Record, error) {
	var r Record
	if err := json.Unmarshal(data, &r); err != nil {
		return Record{}, fmt.Errorf("not a record: %w", err)
	}
	switch {
	case r.Format > Format:
		return Record{}, fmt.Errorf("a record of format %d, and this sard knows format %d; install a newer one", r.Format, Format)
	case r.Format < 1 || r.Seq < 1 || r.Kind == "" || r.Kind != r.Which():
		return Record{}, errors.New("not a record: its format, number or kind is wrong")
	case r.Seq <= c.Seq:
		return Record{}, fmt.Errorf("record %d is a repeat", r.Seq)
	case r.Seq > c.Seq+1:
		return Record{}, fmt.Errorf("record %d is missing", c.Seq+1)
	}
	content, sealed := bytes.CutSuffix(data, []byte(hashOpen+r.Hash+hashClose))
	if !sealed || c.hash(content) != r.Hash {
		return Record{}, fmt.Errorf("record %d does not match its hash: it was changed or damaged", r.Seq)
	}
	*c = Chain{r.Seq, r.Hash}
	return r, nil
}
