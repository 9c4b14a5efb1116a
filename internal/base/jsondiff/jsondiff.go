// Package jsondiff compares what was recorded with what is computed anew.
package jsondiff

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"

	"sard/internal/base/problem"
)

// First describes the first difference between two JSON texts, or returns "". Numbers may differ
// in their last digits, as they do between processors.
func First(recorded, recomputed []byte) string {
	var a, b any
	if json.Unmarshal(recorded, &a) != nil || json.Unmarshal(recomputed, &b) != nil {
		return "it is not JSON"
	}
	return differ("", a, b)
}

func differ(path string, recorded, recomputed any) string {
	switch a := recorded.(type) {
	case map[string]any:
		if b, ok := recomputed.(map[string]any); ok {
			return differInKeys(path, a, b)
		}
	case []any:
		if b, ok := recomputed.([]any); ok && len(a) == len(b) {
			for i := range a {
				if difference := differ(fmt.Sprintf("%s[%d]", path, i), a[i], b[i]); difference != "" {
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

func differInKeys(path string, a, b map[string]any) string {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	for _, key := range slices.Compact(keys) {
		if difference := differ(problem.Join(path, key), a[key], b[key]); difference != "" {
			return difference
		}
	}
	return ""
}
