package main

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
)

// source holds what reflection cannot give for the module's types: their comments and constants.
type source struct {
	root string
	read map[string]bool
	// The keys of both are "path.Type", and "path.Type.Field" for the comment of a field.
	comments map[string]string
	values   map[string][]string
	err      error
}

func newSource(root string) *source {
	return &source{root: root, read: map[string]bool{}, comments: map[string]string{}, values: map[string][]string{}}
}

var word = regexp.MustCompile(`\w+`)

// comment describes a type or its field, with the Go names of fields turned into their keys.
func (s *source) comment(t reflect.Type, field string) string {
	text := s.comments[strings.TrimSuffix(s.key(t)+"."+field, ".")]
	if field == "" {
		return text
	}
	return word.ReplaceAllStringFunc(text, func(name string) string {
		f, _ := t.FieldByName(name)
		if key, _, _ := strings.Cut(f.Tag.Get("json"), ","); key != "" {
			return "`" + key + "`"
		}
		return name
	})
}

func (s *source) constants(t reflect.Type) []string { return s.values[s.key(t)] }

// key names a type, and reads its package if that is one of this module's.
func (s *source) key(t reflect.Type) string {
	if dir, ours := strings.CutPrefix(t.PkgPath(), "sard/"); ours && !s.read[dir] {
		s.read[dir] = true
		paths, err := filepath.Glob(filepath.Join(s.root, dir, "*.go"))
		s.err = errors.Join(s.err, err)
		for _, path := range paths {
			if !strings.HasSuffix(path, "_test.go") {
				s.err = errors.Join(s.err, s.readFile(t.PkgPath()+".", path))
			}
		}
	}
	return t.PkgPath() + "." + t.Name()
}

func (s *source) readFile(prefix, path string) error {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
	if err != nil {
		return err
	}
	for _, declaration := range file.Decls {
		group, ok := declaration.(*ast.GenDecl)
		if !ok {
			continue
		}
		for _, spec := range group.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				s.addType(prefix+spec.Name.Name, group.Doc, spec.Type)
			case *ast.ValueSpec:
				s.addConstants(prefix, spec)
			}
		}
	}
	return nil
}

func (s *source) addType(key string, doc *ast.CommentGroup, t ast.Expr) {
	s.comments[key] = strings.Join(strings.Fields(doc.Text()), " ")
	if object, ok := t.(*ast.StructType); ok {
		for _, field := range object.Fields.List {
			for _, name := range field.Names {
				s.comments[key+"."+name.Name] = strings.Join(strings.Fields(field.Doc.Text()+field.Comment.Text()), " ")
			}
		}
	}
}

func (s *source) addConstants(prefix string, spec *ast.ValueSpec) {
	for _, value := range spec.Values {
		t, typed := spec.Type.(*ast.Ident)
		if literal, ok := value.(*ast.BasicLit); ok && typed && literal.Kind == token.STRING {
			text, _ := strconv.Unquote(literal.Value) // the parser has read it
			s.values[prefix+t.Name] = append(s.values[prefix+t.Name], text)
		}
	}
}
