// Package yamlfile reads users' YAML files into structs. Unlike a plain decoder it goes on past
// a fault, so that one message lists all of them, each with its file, line and remedy.
//
// Keys follow the json tags; the tag required:"true" makes a key compulsory, and fold:"true" reads its
// value in lower case.
package yamlfile

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"

	"sard/internal/base/problem"
	"sard/internal/base/textfile"
)

// maxListed is how many faults one message lists.
const maxListed = 50

var comments = regexp.MustCompile(`(?m)(^|[ \t])#.*`)

// A referrer names other files, which Read loads before it validates.
type referrer interface{ LoadReferences(dir string) error }

type validator interface{ Validate() error }

// An unpacker has a compressed form of its own, for content beyond a file's limits. That form names no other file.
type unpacker interface {
	validator
	Unpack(data []byte) (isPacked bool, err error)
}

// Read decodes the file at path into the struct that v points to. It then calls v's methods
// LoadReferences(dir) and Validate(), where v has them, and gives their problems a line too.
func Read(path string, v any) error {
	data, err := textfile.ReadBytes(path, MaxBytes)
	if err != nil {
		return err
	}
	return ReadContent(path, data, v)
}

// Resolve completes a path that a file in dir gives: a relative one starts from dir.
func Resolve(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")))
}

// CheckFormat refuses a format that only a later release can read. 0 means that the file gives none.
func CheckFormat(format int) error {
	if format != 0 && format != 1 {
		return errors.New("this sard reads format 1; install a newer one")
	}
	return nil
}

// ReadContent is Read for a file whose content is already in memory.
func ReadContent(path string, data []byte, v any) error { return decodeFile(path, data, v, true) }

// Parse is ReadContent without LoadReferences, so it opens no file. name is for messages.
func Parse(name string, data []byte, v any) error { return decodeFile(name, data, v, false) }

func decodeFile(name string, data []byte, v any, loadReferences bool) error {
	if u, ok := v.(unpacker); ok {
		if isPacked, err := u.Unpack(data); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		} else if isPacked {
			return u.Validate()
		}
	}
	root, err := parse(name, data)
	if err != nil {
		return err
	}
	d := newDecoder(root)
	d.value("", root, reflect.ValueOf(v).Elem())
	if d.overLimit() {
		return d.report(name)
	}
	if r, ok := v.(referrer); ok && loadReferences {
		var unloaded problem.List
		unloaded.Nest("", r.LoadReferences(filepath.Dir(name)))
		d.addProblems(unloaded)
		for _, p := range unloaded {
			// The values that the other file should have given are not reported as missing too.
			d.unread = append(d.unread, p.Key, strings.TrimSuffix(strings.TrimSuffix(p.Key, "_file"), ".file"))
		}
	}
	if val, ok := v.(validator); ok {
		var invalid problem.List
		invalid.Nest("", val.Validate())
		d.addProblems(invalid)
	}
	return d.report(name)
}

// addProblems adds those problems that no earlier fault explains.
func (d *decoder) addProblems(problems problem.List) {
	for _, p := range problems {
		if len(d.problems) < maxFaults && !d.explains(p.Key) {
			d.problems = append(d.problems, p)
		}
	}
}

func parse(name string, data []byte) (ast.Node, error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB", name, MaxBytes>>20)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if line := textfile.ForeignLine(comments.ReplaceAll(data, []byte("$1"))); line > 0 {
		return nil, fmt.Errorf("%s:%d: the text is neither Unicode nor Windows-1252; save the file as UTF-8", name, line)
	}
	if line := tabLine(text); line > 0 {
		return nil, fmt.Errorf("%s:%d: indented with a tab; YAML needs spaces", name, line)
	}
	// Text pasted from a document brings no-break spaces that look like indentation.
	tokens := lexer.Tokenize(strings.ReplaceAll(text, "\u00a0", " "))
	if err := checkLimits(name, tokens); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0)
	if syntax := yaml.Error(nil); errors.As(err, &syntax) && syntax.GetToken() != nil {
		return nil, fmt.Errorf("%s:%d: %s; check the indentation, colons and brackets, and quote text that holds punctuation",
			name, syntax.GetToken().Position.Line, syntax.GetMessage())
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	docs := slices.DeleteFunc(file.Docs, func(doc *ast.DocumentNode) bool {
		return doc.Body == nil || doc.Body.Type() == ast.DirectiveType || doc.Body.Type() == ast.CommentType
	})
	switch len(docs) {
	case 0:
		return nil, fmt.Errorf("%s:1: the file is empty; `sard init` writes examples", name)
	case 1:
		return docs[0].Body, nil
	}
	return nil, fmt.Errorf("%s:%d: a second document begins here; keep one in a file", name, lineOf(docs[1].Body))
}

// tabLine returns the first line that is indented with a tab, or 0. JSON allows that, but YAML does not.
func tabLine(text string) int {
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		return 0
	}
	for i, line := range strings.Split(text, "\n") {
		content := strings.TrimLeft(line, " \t")
		if content != "" && content[0] != '#' && strings.Contains(line[:len(line)-len(content)], "\t") {
			return i + 1
		}
	}
	return 0
}

// explains reports whether a fault at key would only repeat one that decoding has found.
func (d *decoder) explains(key string) bool {
	return slices.ContainsFunc(d.unread, func(bad string) bool {
		return bad == "" || key == bad || isUnder(key, bad) || isUnder(bad, key)
	})
}

func isUnder(key, parent string) bool {
	return strings.HasPrefix(key, parent+".") || strings.HasPrefix(key, parent+"[")
}

// line returns a key's line. For a key that is absent, it is the line of the nearest parent.
func (d *decoder) line(key string) int {
	for {
		if line, ok := d.lines[key]; ok {
			return line
		}
		key = key[:max(0, strings.LastIndexAny(key, ".["))]
	}
}

func (d *decoder) report(name string) error {
	slices.SortStableFunc(d.problems, func(a, b problem.Problem) int { return cmp.Compare(d.line(a.Key), d.line(b.Key)) })
	var errs []error
	for i, p := range d.problems {
		if i == maxListed {
			errs = append(errs, fmt.Errorf("%s: and more; correct these first", name))
			break
		}
		errs = append(errs, fmt.Errorf("%s:%d: %s", name, d.line(p.Key), p))
	}
	return errors.Join(errs...)
}
