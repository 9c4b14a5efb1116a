package yamlfile

import (
	"fmt"

	"github.com/goccy/go-yaml/token"
)

// The size limits of a file. The parser's time and memory grow with the square of the last three.
const (
	// MaxBytes is the size limit of a file.
	MaxBytes = 1 << 20
	// maxValues also bounds what aliases can expand to.
	maxValues   = 200_000
	maxNesting  = 20
	maxKeys     = 500 // side by side
	maxKeyBytes = 100
)

// level is a mapping or a list that is open.
type level struct {
	// column is where its keys or dashes stand, or 0 if it is in brackets.
	column, keys int
}

// checkLimits refuses a file that would take the parser very long.
func checkLimits(name string, tokens token.Tokens) error {
	if len(tokens) > maxValues {
		return fmt.Errorf("%s: more words and signs than the limit of %d; split the file", name, maxValues)
	}
	var open []level
	brackets, empty, entry := 0, 0, 0 // entry is the first token of the present key or item
	for i, t := range tokens {
		if i > 0 && (t.Position.Line != tokens[i-1].Position.Line || tokens[i-1].Type == token.SequenceEntryType) {
			entry = i
		}
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			open, brackets = append(open, level{}), brackets+1
		case token.SequenceEndType, token.MappingEndType:
			if brackets > 0 {
				open, brackets = open[:len(open)-1], brackets-1
			}
		case token.SequenceEntryType, token.MappingKeyType:
			if i+1 < len(tokens) && tokens[i+1].Position.Column <= t.Position.Column {
				empty++
				if empty > maxFaults {
					return fmt.Errorf("%s:%d: more than %d items are empty; remove them", name, t.Position.Line, maxFaults)
				}
			}
			if brackets == 0 {
				open = enter(open, t.Position.Column)
				open[len(open)-1].keys = 0
			}
		case token.MappingValueType:
			if brackets == 0 {
				open = enter(open, tokens[entry].Position.Column)
			}
			open[len(open)-1].keys++
			if open[len(open)-1].keys > maxKeys {
				return fmt.Errorf("%s:%d: more than %d keys stand side by side; check the indentation", name, t.Position.Line, maxKeys)
			}
			if i > 0 && len(tokens[i-1].Value) > maxKeyBytes {
				return fmt.Errorf("%s:%d: the key is longer than %d characters; put text with a colon in quotes", name, t.Position.Line, maxKeyBytes)
			}
		}
		if len(open) > maxNesting {
			return fmt.Errorf("%s:%d: lists and keys nest more than %d deep; close the brackets, and check the indentation",
				name, t.Position.Line, maxNesting)
		}
	}
	return nil
}

// enter closes the levels to the right of a column, and makes sure that one is open at that column.
func enter(open []level, column int) []level {
	for len(open) > 0 && open[len(open)-1].column > column {
		open = open[:len(open)-1]
	}
	if len(open) > 0 && open[len(open)-1].column == column {
		return open
	}
	return append(open, level{column: column})
}
