package webconsole

import (
	"encoding/json"
	"io/fs"
	"net/http"
	"path"

	"github.com/goccy/go-yaml"

	"sard/examples"
	"sard/schemas"
)

// templates are what the form of a campaign is made from.
type templates struct {
	Schema   json.RawMessage     `json:"schema"`
	Examples map[string]template `json:"examples"`
}

type template struct {
	Campaign json.RawMessage `json:"campaign"`
	// Tables are texts, by their file names.
	Tables map[string]string `json:"tables"`
}

func serveTemplates(w http.ResponseWriter, _ *http.Request) error {
	schema, err := schemas.Files.ReadFile("campaign.schema.json")
	if err != nil {
		return err
	}
	all := templates{Schema: schema, Examples: map[string]template{}}
	files, _ := fs.Glob(examples.Files, "*/*") // the pattern is well formed
	for _, file := range files {
		content, err := examples.Files.ReadFile(file)
		t := all.Examples[path.Dir(file)]
		if t.Tables == nil {
			t.Tables = map[string]string{}
		}
		switch {
		case err != nil:
		case path.Base(file) == "campaign.yaml":
			t.Campaign, err = yaml.YAMLToJSON(content)
		case path.Ext(file) == ".csv":
			t.Tables[path.Base(file)] = string(content)
		}
		if err != nil {
			return err
		}
		all.Examples[path.Dir(file)] = t
	}
	return writeJSON(w, all)
}
