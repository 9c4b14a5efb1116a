// Generate writes the JSON Schemas from the Go types and their comments. `go generate ./schemas` runs it.
package main

import (
	"encoding"
	"encoding/json"
	"log"
	"os"
	"path"
	"reflect"
	"strings"
	"time"

	"github.com/invopop/jsonschema"

	"sard/drivers/robot"
	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/input/lab"
	"sard/internal/service/access"
	"sard/postproc"
	"sard/record"
)

// The files that users write refuse unknown keys. What sard writes may gain keys in later releases.
var (
	userFiles = map[string]reflect.Type{
		"campaign": reflect.TypeFor[campaign.Campaign](), "bench": reflect.TypeFor[bench.File](),
		"calibration": reflect.TypeFor[lab.Probe](), "scene": reflect.TypeFor[hilsim.Scene](),
		"robot-profile": reflect.TypeOf(robot.Config{}.RegisterMap).Elem(), "access": reflect.TypeFor[access.Policy](),
	}
	messages = map[string]reflect.Type{
		"record": reflect.TypeFor[record.Record](), "snapshot": reflect.TypeFor[record.Snapshot](),
		"command": reflect.TypeFor[record.Command](), "reply": reflect.TypeFor[record.Reply](),
		"question": reflect.TypeFor[record.Question](), "decision": reflect.TypeFor[record.Decision](),
		"results": reflect.TypeFor[postproc.Results](),
	}
)

func main() {
	files, err := generate("..")
	for name, content := range files {
		if err == nil {
			err = os.WriteFile(name, content, 0o644)
		}
	}
	if err != nil {
		log.Fatal(err)
	}
}

// generate returns the schemas by file name, given the module's folder.
func generate(root string) (map[string][]byte, error) {
	source, files := newSource(root), map[string][]byte{}
	for userFile, types := range map[bool]map[string]reflect.Type{true: userFiles, false: messages} {
		for name, t := range types {
			schema := reflectOn(t, source, userFile)
			schema.Title = "sard " + name
			content, err := json.MarshalIndent(schema, "", "  ")
			if err != nil {
				return nil, err
			}
			files[name+".schema.json"] = append(content, '\n')
		}
	}
	return files, source.err
}

func reflectOn(root reflect.Type, source *source, userFile bool) *jsonschema.Schema {
	named := map[string]reflect.Type{}
	reflector := jsonschema.Reflector{
		Anonymous: true, AllowAdditionalProperties: !userFile, RequiredFromJSONSchemaTags: true, LookupComment: source.comment,
		Namer: func(t reflect.Type) string {
			if t.Name() == "" || t.PkgPath() == "" {
				return ""
			}
			name := path.Base(t.PkgPath()) + "." + t.Name()
			named[name] = t
			return name
		},
		Mapper: func(t reflect.Type) *jsonschema.Schema { return scalar(t, source, userFile) },
	}
	schema := reflector.ReflectFromType(root)
	for name, definition := range schema.Definitions {
		if t := named[name]; t.Kind() == reflect.Struct {
			definition.Required = required(t, userFile)
		}
	}
	return schema
}

// scalar describes the types that are written as one word, and returns nil for the others.
func scalar(t reflect.Type, source *source, userFile bool) *jsonschema.Schema {
	if values := source.constants(t); len(values) > 0 {
		schema := &jsonschema.Schema{Type: "string"}
		list := &schema.Examples
		if userFile {
			list = &schema.Enum
		}
		for _, value := range values {
			*list = append(*list, value)
		}
		return schema
	}
	if t != reflect.TypeFor[time.Time]() && reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()) {
		if t.Kind() == reflect.Struct || t.Kind() == reflect.String {
			return &jsonschema.Schema{Type: "string"}
		}
		return &jsonschema.Schema{AnyOf: []*jsonschema.Schema{{Type: "number"}, {Type: "string"}}}
	}
	return nil
}

// required lists the keys that a user must write, or those that sard always writes.
func required(t reflect.Type, userFile bool) (keys []string) {
	for _, field := range reflect.VisibleFields(t) {
		key, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key != "" && key != "-" && (userFile && field.Tag.Get("required") == "true" || !userFile && options == "") {
			keys = append(keys, key)
		}
	}
	return keys
}
