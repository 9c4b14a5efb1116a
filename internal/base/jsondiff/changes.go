package jsondiff

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"sard/internal/base/problem"
)

// Changes lists for people how one JSON document differs from another, a line for each key.
// The items of a list are matched by their name or channel, where they have one.
func Changes(was, now []byte) ([]string, error) {
	var a, b any
	if err := json.Unmarshal(was, &a); err != nil {
		return nil, err
	}
	if err := json.Unmarshal(now, &b); err != nil {
		return nil, err
	}
	return changes("", a, b), nil
}

func changes(path string, was, now any) (lines []string) {
	if reflect.DeepEqual(was, now) {
		return nil
	}
	a, wasObject := was.(map[string]any)
	b, isObject := now.(map[string]any)
	if wasObject && isObject {
		for _, key := range keysOf(a, b) {
			lines = append(lines, changes(problem.Join(path, key), a[key], b[key])...)
		}
		return lines
	}
	a, wasObject = byLabel(was)
	b, isObject = byLabel(now)
	switch {
	case wasObject && isObject:
		for _, label := range keysOf(a, b) {
			switch at := path + "[" + label + "]"; {
			case a[label] == nil:
				lines = append(lines, at+": added")
			case b[label] == nil:
				lines = append(lines, at+": removed")
			default:
				lines = append(lines, changes(at, a[label], b[label])...)
			}
		}
		return lines
	case was == nil:
		return []string{fmt.Sprintf("%s: set to %s", path, brief(now))}
	case now == nil:
		return []string{fmt.Sprintf("%s: removed; it was %s", path, brief(was))}
	}
	return []string{fmt.Sprintf("%s: %s, in place of %s", path, brief(now), brief(was))}
}

func keysOf(a, b map[string]any) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b)))))
}

// byLabel returns a list of objects by their labels. An absent list is an empty one.
func byLabel(value any) (map[string]any, bool) {
	list, isList := value.([]any)
	items := map[string]any{}
	for _, item := range list {
		object, isObject := item.(map[string]any)
		if !isObject {
			return nil, false
		}
		label := labelOf(object)
		for items[label] != nil {
			label += "'"
		}
		items[label] = object
	}
	return items, isList || value == nil
}

func labelOf(object map[string]any) string {
	for _, key := range []string{"name", "channel", "freq_mhz", "radios"} {
		if object[key] != nil {
			return fmt.Sprint(object[key])
		}
	}
	var parts []any
	for _, key := range []string{"antenna", "state", "mode"} {
		if object[key] != nil {
			parts = append(parts, object[key])
		}
	}
	if parts != nil {
		return brief(parts)
	}
	return brief(object)
}

func brief(value any) string {
	const maxRunes = 200
	text, isText := value.(string)
	if isText {
		return "“" + text + "”"
	}
	data, _ := json.Marshal(value) // it came from JSON
	if runes := []rune(string(data)); len(runes) > maxRunes {
		return string(runes[:maxRunes]) + "…"
	}
	return string(data)
}
