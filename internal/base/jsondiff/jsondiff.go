// Package jsondiff compares what was recorded with what is computed anew.
package jsondiff

import (
	"encoding/json"
	"fmt"
	"math"

	"sard/internal/base/problem"
)

// Skip says whether the key at a path is left out of the comparison. absent is set if the recorded value lacks it.
type Skip func(path string, absent bool) bool

// First describes the first difference between two values as JSON, or returns "". Numbers may differ
// in their last digits, as they do between processors.
func First[T any](recorded, recomputed T, skip Skip) string {
	var trees [2]any
	for i, value := range []T{recorded, recomputed} {
		data, err := json.Marshal(value)
		if err == nil {
			err = json.Unmarshal(data, &trees[i])
		}
		if err != nil {
			return err.Error()
		}
	}
	return skip.differ("", trees[0], trees[1])
}

func (skip Skip) differ(path string, recorded, recomputed any) string {
	switch a := recorded.(type) {
	case map[string]any:
		if b, ok := recomputed.(map[string]any); ok {
			return skip.differInKeys(path, a, b)
		}
	case []any:
		if b, ok := recomputed.([]any); ok && len(a) == len(b) {
			for i := range a {
				if difference := skip.differ(fmt.Sprintf("%s[%d]", path, i), a[i], b[i]); difference != "" {
					return difference
				}
			}
			return ""
		}
	case float64:
		if b, ok := recomputed.(float64); ok && math.Abs(a-b) <= 1e-6*max(1e-3, math.Abs(a)) {
			return ""
		}
	default:
		if recorded == recomputed {
			return ""
		}
	}
	return fmt.Sprintf("%s is recorded as %.120s, but comes out as %.120s", path, fmt.Sprint(recorded), fmt.Sprint(recomputed))
}

func (skip Skip) differInKeys(path string, a, b map[string]any) string {
	for _, key := range keysOf(a, b) {
		at := problem.Join(path, key)
		if difference := skip.differ(at, a[key], b[key]); difference != "" && !skip(at, a[key] == nil) {
			return difference
		}
	}
	return ""
}
