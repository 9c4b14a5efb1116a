package keyer

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
)

// KeepMarks has each keyer keep its signal in a file from its start to its stop. The files' names begin with prefix.
// StopAll then stops just what a killed process had started, whichever run that was in.
func (s *Set) KeepMarks(prefix string) {
	for _, c := range s.configs {
		mark := prefix + url.QueryEscape(c.Name) + ".json"
		var left Signal
		if data, err := os.ReadFile(mark); err == nil && json.Unmarshal(data, &left) == nil {
			s.keyers[c.Name] = &keyer{Config: c, dir: s.dir, last: left}
		}
		if k := s.keyers[c.Name]; k != nil {
			k.mark = mark
		}
	}
}

func (k *keyer) setMark() error {
	if k.mark == "" {
		return nil
	}
	data, err := json.Marshal(k.last)
	if err == nil {
		err = os.WriteFile(k.mark, data, 0o644)
	}
	if err != nil {
		return fmt.Errorf("%w; let sard write beside the bench file", err)
	}
	return nil
}

func (k *keyer) clearMark() {
	if k.mark != "" {
		_ = os.Remove(k.mark) // a mark that stays only has the stop run once more
	}
}
