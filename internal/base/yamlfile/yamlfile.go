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

// Read decodes the file at path into the struct that v points to. It then calls v's methods
// LoadReferences(dir) and Validate(), where v has them, and gives their problems a line too.
func Read(path string, v any) error {
	data, err := textfile.ReadBytes(path, MaxBytes)
	if err != nil {
		return err
	}
	return ReadContent(path, data, v)
}

// Beside returns where a file that another one names is, dir being the folder of that other one.
func Beside(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")))
}

// CheckFormat refuses the format key of a file that a later release defines. 0 means that none is given.
func CheckFormat(format int) error {
	if format != 0 && format != 1 {
		return errors.New("this sard reads format 1; install a newer one")
	}
	return nil
}

// ReadContent is Read for a file whose content is at hand.
func ReadContent(path string, data []byte, v any) error {
	return decodeFile(path, data, v, func() error {
		if r, ok := v.(referrer); ok {
			return r.LoadReferences(filepath.Dir(path))
		}
		return nil
	})
}

// Parse is Read for content that is already at hand. It opens no file; name is for messages.
func Parse(name string, data []byte, v any) error {
	return decodeFile(name, data, v, func() error { return nil })
}

func decodeFile(name string, data []byte, v any, loadReferences func() error) error {
	root, err := parse(name, data)
	if err != nil {
		return err
	}
	d := newDecoder(root)
	if d.value("", root, reflect.ValueOf(v).Elem()); d.spent() {
		return d.report(name)
	}
	var unloaded problem.List
	unloaded.Nest("", loadReferences())
	d.adopt(unloaded)
	for _, p := range unloaded {
		// What the other file should have filled in is no further fault.
		d.unread = append(d.unread, p.Key, strings.TrimSuffix(strings.TrimSuffix(p.Key, "_file"), ".file"))
	}
	if val, ok := v.(validator); ok {
		var invalid problem.List
		invalid.Nest("", val.Validate())
		d.adopt(invalid)
	}
	return d.report(name)
}

// adopt adds the problems that are news.
func (d *decoder) adopt(problems problem.List) {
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

// tabLine returns the first line that is indented with a tab, or 0. JSON may be, and YAML not.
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
		return bad == "" || key == bad || within(key, bad) || within(bad, key)
	})
}

func within(key, parent string) bool {
	return strings.HasPrefix(key, parent+".") || strings.HasPrefix(key, parent+"[")
}

// line finds a key's line, or that of the nearest value around a key that is absent.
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
