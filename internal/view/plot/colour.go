package plot

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/color"
	"image/png"
	"math"
	"sync"
)

// viridis rises evenly in lightness, so it reads in grey and to the colour-blind.
var viridis = [...][3]float64{
	{0x44, 0x01, 0x54}, {0x47, 0x2d, 0x7b}, {0x3b, 0x52, 0x8b}, {0x2c, 0x72, 0x8e}, {0x21, 0x91, 0x8c},
	{0x28, 0xae, 0x80}, {0x5e, 0xc9, 0x62}, {0xad, 0xdc, 0x30}, {0xfd, 0xe7, 0x25},
}

const shades = 48

var palette = func() (p color.Palette) {
	for shade := range shades {
		at := float64(shade) / (shades - 1) * float64(len(viridis)-1)
		stop := min(int(at), len(viridis)-2)
		mix := func(c int) uint8 {
			return uint8(math.Round(viridis[stop][c] + (at-float64(stop))*(viridis[stop+1][c]-viridis[stop][c])))
		}
		p = append(p, color.RGBA{mix(0), mix(1), mix(2), 0xff})
	}
	return p
}()

// colourBar is the whole scale, with its top at the top.
var colourBar = sync.OnceValue(func() string {
	levels := make([]float64, shades)
	for i := range levels {
		levels[i] = float64(i)
	}
	return picture(levels, 1, shades-1)
})

// picture is the data URL of rows of values, the lowest row first, coloured from 0 to top.
func picture(values []float64, width int, top float64) string {
	height := len(values) / width
	img := image.NewPaletted(image.Rect(0, 0, width, height), palette)
	for i, v := range values {
		img.Pix[(height-1-i/width)*width+i%width] = uint8(math.Round(min(1, max(0, v/top)) * (shades - 1)))
	}
	var encoded bytes.Buffer
	_ = encoder.Encode(&encoded, img) // it writes to memory, and the image is never empty
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes())
}

// encoder keeps its compressors, each of which is a megabyte to set up.
var encoder = png.Encoder{BufferPool: &compressors{}}

type compressors struct{ pool sync.Pool }

func (c *compressors) Get() *png.EncoderBuffer {
	buffer, _ := c.pool.Get().(*png.EncoderBuffer)
	return buffer
}

func (c *compressors) Put(buffer *png.EncoderBuffer) { c.pool.Put(buffer) }
