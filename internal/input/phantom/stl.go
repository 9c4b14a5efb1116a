package phantom

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/internal/base/textfile"
)

const (
	maxSTLBytes   = 64 << 20
	maxCornerMM   = 10_000
	stlHeader     = 84
	stlFacetBytes = 50
)

func readSTL(path string) ([]r3.Triangle, error) {
	data, err := textfile.ReadBytes(path, maxSTLBytes)
	if err != nil {
		return nil, err
	}
	mesh, err := parseSTL(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; export it again as STL, in millimetres", path, err)
	}
	return mesh, nil
}

// parseSTL tells binary from text by the length, because a binary file may start with "solid" too.
func parseSTL(data []byte) (mesh []r3.Triangle, err error) {
	if len(data) >= stlHeader && int64(len(data)) == stlHeader+stlFacetBytes*int64(binary.LittleEndian.Uint32(data[80:])) {
		mesh = parseBinarySTL(data[stlHeader:])
	} else if mesh, err = parseTextSTL(data); err != nil {
		return nil, err
	}
	if len(mesh) == 0 {
		return nil, errors.New("it has no triangles")
	}
	for i, t := range mesh {
		for _, corner := range t {
			if distance := r3.Norm(corner); math.IsNaN(distance) || distance > maxCornerMM {
				return nil, fmt.Errorf("triangle %d has a corner that is no number, or over %d mm from the origin", i+1, maxCornerMM)
			}
		}
	}
	return mesh, nil
}

func parseBinarySTL(facets []byte) []r3.Triangle {
	mesh := make([]r3.Triangle, 0, len(facets)/stlFacetBytes)
	for facet := range slices.Chunk(facets, stlFacetBytes) {
		number := func(i int) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(facet[4*i:]))) }
		vector := func(i int) r3.Vec { return r3.Vec{X: number(3 * i), Y: number(3*i + 1), Z: number(3*i + 2)} }
		mesh = append(mesh, r3.Triangle{vector(1), vector(2), vector(3)}) // vector 0 is the normal
	}
	return mesh
}

func parseTextSTL(data []byte) ([]r3.Triangle, error) {
	var mesh []r3.Triangle
	var corners [][3]float64
	number, ended := 0, false
	for line := range bytes.Lines(data) {
		number++
		words := bytes.Fields(bytes.ToLower(line))
		if len(words) == 0 {
			continue
		}
		ended = string(words[0]) == "endsolid"
		switch string(words[0]) {
		case "vertex":
			corner, ok := parseCorner(words[1:])
			if !ok {
				return nil, fmt.Errorf("line %d: a vertex needs three numbers", number)
			}
			corners = append(corners, corner)
		case "endfacet":
			if len(corners) != 3 {
				return nil, fmt.Errorf("line %d: a facet needs three vertices", number)
			}
			mesh, corners = append(mesh, triangle([3][3]float64(corners))), corners[:0]
		}
	}
	if !ended {
		return nil, errors.New("it is cut short, or is not STL")
	}
	return mesh, nil
}

func parseCorner(words [][]byte) (corner [3]float64, ok bool) {
	if len(words) != len(corner) {
		return corner, false
	}
	for i, word := range words {
		var err error
		if corner[i], err = strconv.ParseFloat(string(word), 64); err != nil {
			return corner, false
		}
	}
	return corner, true
}

// WriteSTL writes a mesh as binary STL.
func WriteSTL(w io.Writer, title string, mesh []r3.Triangle) error {
	data := make([]byte, stlHeader, stlHeader+stlFacetBytes*len(mesh))
	copy(data[:80], title)
	binary.LittleEndian.PutUint32(data[80:], uint32(len(mesh)))
	for _, t := range mesh {
		for _, v := range [...]r3.Vec{r3.Unit(t.Normal()), t[0], t[1], t[2]} {
			for _, coordinate := range [...]float64{v.X, v.Y, v.Z} {
				data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(coordinate)))
			}
		}
		data = append(data, 0, 0)
	}
	_, err := w.Write(data)
	return err
}
