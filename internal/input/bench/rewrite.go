package bench

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"

	"sard/internal/base/safefile"
	"sard/internal/base/textfile"
	"sard/internal/base/yamlfile"
)

// WriteTaught puts a phantom's taught points into the bench file. It changes those nine numbers alone,
// so comments and layout stay; the file is saved as UTF-8.
func (f *File) WriteTaught(phantom int, taughtMM [3][3]float64) error {
	data, err := textfile.ReadBytes(f.Path, yamlfile.MaxBytes)
	if err != nil {
		return err
	}
	text, err := textfile.Decode(data)
	if err == nil {
		text, err = replaceTaught(text, phantom, taughtMM)
	}
	if err != nil {
		return fmt.Errorf("%s: %w; copy the line into it yourself", f.Path, err)
	}
	if bytes.Contains(data, []byte("\r")) {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	var revised File
	if err := yamlfile.ReadContent(f.Path, []byte(text), &revised); err != nil {
		return fmt.Errorf("the file was left as it is, since with these points:\n%w", err)
	}
	if got := revised.Phantoms[phantom]; got.Name != f.Phantoms[phantom].Name || got.TaughtMM != taughtMM {
		return fmt.Errorf("%s has changed meanwhile; copy the line into it yourself", f.Path)
	}
	return safefile.WriteBytes(f.Path, []byte(text))
}

func replaceTaught(text string, phantom int, taughtMM [3][3]float64) (string, error) {
	errShape := errors.New("its taught_mm is not nine plain numbers")
	// A no-break space is read as a space, and takes the same column.
	file, err := parser.ParseBytes([]byte(strings.ReplaceAll(text, "\u00a0", " ")), 0)
	if err != nil {
		return "", err
	}
	lines := strings.Split(text, "\n")
	// Work from the last number to the first, so that a replacement does not move the numbers that are still to do.
	for n := 8; n >= 0; n-- {
		path := new(yaml.PathBuilder).Root().Child("phantoms").Index(uint(phantom)).Child("taught_mm").Index(uint(n / 3)).Index(uint(n % 3))
		node, err := path.Build().FilterFile(file)
		if _, isScalar := node.(ast.ScalarNode); err != nil || !isScalar {
			return "", errShape
		}
		token := node.GetToken()
		line, from := []rune(lines[token.Position.Line-1]), token.Position.Column-1
		if from > len(line) || !strings.HasPrefix(string(line[from:]), token.Value) {
			return "", errShape
		}
		number := strconv.FormatFloat(taughtMM[n/3][n%3], 'f', -1, 64)
		lines[token.Position.Line-1] = string(slices.Replace(line, from, from+len([]rune(token.Value)), []rune(number)...))
	}
	return strings.Join(lines, "\n"), nil
}
