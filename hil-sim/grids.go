package hilsim

import (
	"sync"

	"sard/hil-sim/internal/field"
	"sard/internal/base/yamlfile"
)

// gridFiles reads each of a scene's grid files once, however many sources name it.
type gridFiles struct {
	dir  string
	read map[string]gridFile
}

type gridFile struct {
	at     field.Func
	peak1g func() float64
	err    error
}

func newGridFiles(dir string) *gridFiles { return &gridFiles{dir, map[string]gridFile{}} }

func (g *gridFiles) load(name string) gridFile {
	file, known := g.read[name]
	if !known {
		grid, err := field.Load(yamlfile.Resolve(g.dir, name))
		file.err = err
		if err == nil {
			file.at, file.peak1g = grid.At, sync.OnceValue(grid.Peak1g)
		}
		g.read[name] = file
	}
	return file
}
