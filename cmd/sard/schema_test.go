package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"sard/internal/service/journal"
)

// validator checks JSON or YAML against a schema that sard prints, with a library that did not make it.
func validator(t *testing.T, name string) func(text string) error {
	t.Helper()
	document, err := jsonschema.UnmarshalJSON(strings.NewReader(mustSard(t, 0, "schema", name)))
	compiler := jsonschema.NewCompiler()
	if err != nil || compiler.AddResource(name, document) != nil {
		t.Fatal(name, err)
	}
	schema := compiler.MustCompile(name)
	return func(text string) error {
		if !strings.HasPrefix(text, "{") {
			converted, err := yaml.YAMLToJSON([]byte(text))
			if err != nil {
				return err
			}
			text = string(converted)
		}
		value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
		if err != nil {
			return err
		}
		return schema.Validate(value)
	}
}

func TestShippedFilesFitTheirSchemas(t *testing.T) {
	for name, pattern := range map[string]string{
		"campaign": "examples/*/campaign.yaml", "scene": "examples/*/scene.yaml",
		"bench": "configs/benches/*.yaml", "robot-profile": "drivers/robot/profiles/*.yaml",
	} {
		validate := validator(t, name)
		paths, err := filepath.Glob("../../" + pattern)
		if err != nil || len(paths) == 0 {
			t.Fatal(pattern, err)
		}
		for _, path := range paths {
			if err := validate(contentOf(t, path)); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
	for _, mistake := range [][]string{{"tune_up_dbm", "tuneup_dbm"}, {"handset", "phone"}, {"rules: fcc-kdb447498", ""}, {"[120, 60, 8]", "[120, 60]"}} {
		if validator(t, "campaign")(contentOf(t, edited(t, exampleCampaign, mistake...))) == nil {
			t.Errorf("the schema allows %q in the place of %q", mistake[1], mistake[0])
		}
	}
}

func TestWhatARunWritesFitsItsSchemas(t *testing.T) {
	t.Parallel()
	dir, validate := t.TempDir(), validator(t, "record")
	mustSard(t, 0, runExample(exampleScene, dir)...)
	for line := range strings.Lines(contentOf(t, filepath.Join(dir, journal.FileName))) {
		if err := validate(line); err != nil {
			t.Fatalf("%.200s: %v", line, err)
		}
	}
	if err := validator(t, "results")(contentOf(t, filepath.Join(dir, "results.json"))); err != nil {
		t.Error(err)
	}
}
