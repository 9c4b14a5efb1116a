package yamlfile

import (
	"encoding"
	"reflect"
	"slices"
	"strings"

	"github.com/goccy/go-yaml/ast"

	"sard/internal/base/problem"
)

// maxFaults stops the decoding of a file that is wrong throughout.
const maxFaults = 500

type decoder struct {
	anchors  map[string]ast.Node
	lines    map[string]int
	problems problem.List
	// unread holds the keys whose values are missing because of a fault.
	unread []string
	values int
}

func newDecoder(root ast.Node) *decoder {
	d := &decoder{anchors: map[string]ast.Node{}, lines: map[string]int{"": lineOf(root)}}
	for _, n := range ast.Filter(ast.AnchorType, root) {
		if anchor, ok := n.(*ast.AnchorNode); ok {
			name := anchor.Name.GetToken().Value
			if key := "&" + name; d.anchors[name] != nil && !d.overLimit() {
				d.lines[key] = lineOf(anchor)
				d.fail(key, "the anchor is defined twice; give each its own name")
			}
			d.anchors[name] = anchor.Value
		}
	}
	return d
}

func lineOf(n ast.Node) int {
	if m, ok := n.(*ast.MappingNode); ok && !m.IsFlowStyle && len(m.Values) > 0 {
		n = m.Values[0].Key
	}
	if n == nil || n.GetToken() == nil {
		return 1
	}
	return n.GetToken().Position.Line
}

func (d *decoder) fail(key, format string, args ...any) {
	if !d.overLimit() {
		d.problems.Add(key, format, args...)
		d.unread = append(d.unread, key)
	}
}

func (d *decoder) failOn(key string, err error) {
	if err != nil {
		d.fail(key, "%v", err)
	}
}

// overLimit reports whether the file has too many values or faults for decoding to go on.
func (d *decoder) overLimit() bool { return d.values > maxValues || len(d.problems) >= maxFaults }

// count adds to the number of values decoded.
func (d *decoder) count(values int) {
	if !d.overLimit() && d.values+values > maxValues {
		d.problems = nil
		d.fail("", "the aliases expand to more than %d values; write fewer", maxValues)
	}
	d.values += values
}

// resolve follows anchors, aliases and tags to the value itself. It returns nil for a null or after a fault.
func (d *decoder) resolve(key string, n ast.Node) ast.Node {
	for range maxNesting {
		d.count(1)
		if d.overLimit() {
			return nil
		}
		switch node := n.(type) {
		case *ast.AnchorNode:
			n = node.Value
		case *ast.TagNode:
			n = node.Value
		case *ast.AliasNode:
			name := node.Value.GetToken().Value
			n = d.anchors[name]
			if n == nil {
				d.fail(key, "no anchor &%s is defined; put the text in quotes if it is not an alias", name)
			}
		case *ast.NullNode:
			return nil
		default:
			return n
		}
	}
	d.fail(key, "the alias refers to itself")
	return nil
}

// value decodes n into v, and reports whether there was anything to decode.
func (d *decoder) value(key string, n ast.Node, v reflect.Value) bool {
	n = d.resolve(key, n)
	if n == nil {
		return false
	}
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		v = v.Elem()
	}
	text, isScalar := scalarText(n)
	if u, ok := v.Addr().Interface().(encoding.TextUnmarshaler); ok && isScalar {
		d.failOn(key, u.UnmarshalText([]byte(text)))
		return true
	}
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		d.object(key, n, v)
	case kind == reflect.Map:
		d.dictionary(key, n, v)
	case kind == reflect.Slice, kind == reflect.Array:
		d.list(key, n, v)
	case isScalar:
		d.failOn(key, setScalar(v, text))
	default:
		d.fail(key, "expected a single value here, not a list or more keys")
	}
	return true
}

func (d *decoder) list(key string, n ast.Node, v reflect.Value) {
	seq, ok := n.(*ast.SequenceNode)
	switch {
	case !ok:
		d.fail(key, `expected a list: write [a, b], or start each item's line with "- "`)
		return
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), len(seq.Values), len(seq.Values)))
	case v.Len() != len(seq.Values):
		d.fail(key, "expected %d values, found %d; write decimals with a point", v.Len(), len(seq.Values))
		return
	}
	for i, item := range seq.Values {
		if d.overLimit() {
			return
		}
		itemKey := problem.Index(key, i)
		d.lines[itemKey] = lineOf(item)
		given := d.value(itemKey, item, v.Index(i))
		if !given && !d.explains(itemKey) {
			d.fail(itemKey, "the item is empty; fill it in or remove it")
		}
	}
}

type entry struct {
	name  string
	value ast.Node
}

// entries lists a mapping's keys, followed by those that it merges with "<<" and does not override.
func (d *decoder) entries(key string, n ast.Node, depth int) ([]entry, bool) {
	mapping, ok := n.(ast.MapNode)
	if !ok || depth > maxNesting {
		d.fail(key, `expected lines of "key: value" here, with a space after each colon`)
		return nil, false
	}
	var own, merged []entry
	for it := mapping.MapRange(); it.Next(); {
		if !it.Key().IsMergeKey() {
			name, _ := scalarText(it.Key())
			own = append(own, entry{name, it.Value()})
			d.lines[problem.Join(key, name)] = lineOf(it.Key())
			continue
		}
		sources := []ast.Node{it.Value()}
		if seq, ok := it.Value().(*ast.SequenceNode); ok {
			sources = seq.Values
		}
		for _, source := range sources {
			more, ok := d.entries(key, d.resolve(key, source), depth+1)
			if !ok {
				return nil, false
			}
			merged = append(merged, more...)
		}
	}
	d.count(len(own) + len(merged))
	if d.overLimit() {
		return nil, false
	}
	named := map[string]bool{}
	return slices.DeleteFunc(append(own, merged...), func(e entry) bool {
		overridden := named[e.name]
		named[e.name] = true
		return overridden
	}), true
}

func (d *decoder) dictionary(key string, n ast.Node, v reflect.Value) {
	entries, _ := d.entries(key, n, 0)
	v.Set(reflect.MakeMap(v.Type()))
	for _, e := range entries {
		name, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		d.failOn(problem.Join(key, e.name), setScalar(name, e.name))
		d.value(problem.Join(key, e.name), e.value, item)
		v.SetMapIndex(name, item)
	}
}

func (d *decoder) object(key string, n ast.Node, v reflect.Value) {
	entries, ok := d.entries(key, n, 0)
	if !ok {
		return
	}
	names, fields := fieldsOf(v.Type())
	given := map[string]bool{}
	for _, e := range entries {
		entryKey := problem.Join(key, e.name)
		if i := slices.Index(names, e.name); i >= 0 {
			given[e.name] = d.field(entryKey, e.value, v, fields[i])
			continue
		}
		if _, err := parseNumber(e.name); err == nil {
			d.fail(entryKey, "a number stands where a key should; write decimals with a point, not a comma")
			continue
		}
		d.fail(entryKey, "unknown key; %s", problem.Suggest(e.name, names))
		if meant, ok := problem.Nearest(e.name, names); ok {
			d.unread = append(d.unread, problem.Join(key, meant))
			// The value is read as if the key were right, so that what depends on it is not reported as wrong too.
			if faults := len(d.problems); !given[meant] {
				d.field(problem.Join(key, meant), e.value, v, fields[slices.Index(names, meant)])
				d.problems = d.problems[:min(faults, len(d.problems))]
			}
		}
	}
	for i, name := range names {
		fieldKey := problem.Join(key, name)
		if fields[i].Tag.Get("required") == "true" && !given[name] && !slices.Contains(d.unread, fieldKey) {
			d.fail(fieldKey, "missing; add this key with a value")
		}
	}
}

func (d *decoder) field(key string, n ast.Node, object reflect.Value, f reflect.StructField) (isGiven bool) {
	field := object.FieldByIndex(f.Index)
	isGiven = d.value(key, n, field)
	if f.Tag.Get("fold") == "true" {
		field.SetString(strings.ToLower(field.String()))
	}
	return isGiven
}

func fieldsOf(t reflect.Type) (names []string, fields []reflect.StructField) {
	for _, f := range reflect.VisibleFields(t) {
		name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		if f.IsExported() && name != "" && name != "-" {
			names, fields = append(names, name), append(fields, f)
		}
	}
	return names, fields
}
