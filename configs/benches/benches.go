// Package benches holds the bench files that are built into sard.
package benches

import (
	"embed"
	"fmt"
	"io/fs"
	"regexp"
	"strings"
)

// Files has NAME.yaml for each built-in bench.
//
//go:embed *.yaml
var Files embed.FS

// parts has the sections for other instruments than the example's, as KEY-MODEL.yaml.
//
//go:embed parts/*.yaml
var parts embed.FS

// Models lists those of a section, such as "robot", that have a part of their own.
func Models(key string) (models []string) {
	paths, _ := fs.Glob(parts, "parts/"+key+"-*.yaml") // the pattern is valid
	for _, path := range paths {
		models = append(models, strings.TrimSuffix(strings.TrimPrefix(path, "parts/"+key+"-"), ".yaml"))
	}
	return models
}

// Example returns the commented file of a real bench. An empty model stands for the igus robot, or the Keithley 2000.
func Example(robot, readout string) ([]byte, error) {
	text, err := Files.ReadFile("igus-keithley.yaml")
	for key, model := range map[string]string{"robot": robot, "readout": readout} {
		if model == "" || err != nil {
			continue
		}
		part, missing := parts.ReadFile("parts/" + key + "-" + model + ".yaml")
		if missing != nil {
			return nil, fmt.Errorf("there is no example of the %s %q; leave it out, or use %s", key, model, strings.Join(Models(key), ", "))
		}
		text = regexp.MustCompile(`(?m)^`+key+`:.*\n(  .*\n)+`).ReplaceAllLiteral(text, part)
	}
	return text, err
}
