package campaign

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// A flagship's powers are megabytes of JSON, and a record or a message holds one. So a large campaign travels compressed.
const (
	maxPlainBytes    = 512 << 10
	maxUnpackedBytes = 32 << 20
	// maxObjects bounds the memory that a small packed campaign can claim.
	maxObjects   = 4 * maxAllChannels
	packedPrefix = `{"gzip":`
)

type packed struct {
	// Gzip is the campaign's JSON, compressed. JSON has it in base64.
	Gzip []byte `json:"gzip"`
}

// plainCampaign is encoded key by key.
type plainCampaign Campaign

// PlainJSON encodes the campaign key by key, however large it is.
func (c *Campaign) PlainJSON() ([]byte, error) { return json.Marshal((*plainCampaign)(c)) }

// MarshalJSON packs a campaign that would not fit a record.
func (c *Campaign) MarshalJSON() ([]byte, error) {
	plain, err := c.PlainJSON()
	if err != nil || len(plain) <= maxPlainBytes {
		return plain, err
	}
	if isTooLarge(plain) {
		return nil, errTooLarge
	}
	var compressed bytes.Buffer
	w := gzip.NewWriter(&compressed)
	if _, err := w.Write(plain); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return json.Marshal(packed{compressed.Bytes()})
}

// UnmarshalJSON reads what MarshalJSON writes, and refuses a key that it does not know.
func (c *Campaign) UnmarshalJSON(data []byte) error {
	if isPacked, err := c.Unpack(data); isPacked {
		return err
	}
	return c.decode(data)
}

// Unpack reads a packed campaign, and reports whether data is one.
func (c *Campaign) Unpack(data []byte) (bool, error) {
	if !bytes.HasPrefix(data, []byte(packedPrefix)) {
		return false, nil
	}
	plain, err := unpack(data)
	if err == nil {
		err = c.decode(plain)
	}
	if err != nil {
		return true, fmt.Errorf("the packed campaign cannot be read: %w", err)
	}
	return true, nil
}

func unpack(data []byte) ([]byte, error) {
	var p packed
	if err := json.Unmarshal(data, &p); err != nil {
		return nil, err
	}
	r, err := gzip.NewReader(bytes.NewReader(p.Gzip))
	if err != nil {
		return nil, err
	}
	plain, err := io.ReadAll(io.LimitReader(r, maxUnpackedBytes+1))
	if err == nil && isTooLarge(plain) {
		err = errTooLarge
	}
	return plain, err
}

var errTooLarge = errors.New("with its tables the campaign is over the limit of 32 MiB or 400,000 items; split it")

// isTooLarge counts commas too, since a list of nulls has no braces.
func isTooLarge(plain []byte) bool {
	const maxKeysEach = 4
	return len(plain) > maxUnpackedBytes || bytes.Count(plain, []byte("{")) > maxObjects ||
		bytes.Count(plain, []byte(",")) > maxKeysEach*maxObjects
}

func (c *Campaign) decode(plain []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(plain))
	decoder.DisallowUnknownFields()
	return decoder.Decode((*plainCampaign)(c))
}
