package report

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"html/template"
	"slices"
	"strings"
)

// The range of the air's temperature that IEC/IEEE 62209-1528 is recalled to ask for.
const minAmbientC, maxAmbientC = 18, 25

func (d *document) ambient() table {
	t := table{name: "ambient", Title: "Ambient conditions", None: "The temperature and humidity were not recorded.",
		heads: []string{"Time (UTC)", "Temperature (°C)", "Relative humidity (%)", "Entered by"}}
	for _, n := range d.Notes {
		if a := n.Ambient; a != nil {
			isOutside := a.TemperatureC < minAmbientC || a.TemperatureC > maxAmbientC
			t.add(text(timeText(n.Time)), fixed(a.TemperatureC, 1), fixed(a.HumidityPercent, 0), text(n.By)).
				remark(join(" ", when(!n.HasPhoto, n.Text),
					when(isOutside, fmt.Sprintf("Outside %d to %d °C, an unconfirmed range.", minAmbientC, maxAmbientC))), isOutside)
		}
	}
	return t
}

// ambientRange sums the conditions up for the first page.
func (d *document) ambientRange() string {
	rows := d.ambient().Rows
	if len(rows) == 0 {
		return ""
	}
	span := func(column int) string {
		byValue := func(a, b row) int { return cmp.Compare(a.Cells[column].value, b.Cells[column].value) }
		low, high := slices.MinFunc(rows, byValue), slices.MaxFunc(rows, byValue)
		return strings.Join(slices.Compact([]string{low.Cells[column].Text, high.Cells[column].Text}), " to ")
	}
	return fmt.Sprintf("%s °C, %s %% relative humidity", span(1), span(2)) +
		when(slices.ContainsFunc(rows, func(r row) bool { return r.Alert }), fmt.Sprintf("; outside %d to %d °C", minAmbientC, maxAmbientC))
}

func (d *document) comments() table {
	t := table{name: "comments", Title: "Comments", heads: []string{"Note", "Time (UTC)", "By", "Comment"}}
	for _, n := range d.Notes {
		if n.Ambient == nil && !n.HasPhoto {
			t.add(whole(n.Number), text(timeText(n.Time)), text(n.By), text(n.Text))
		}
	}
	return t
}

// photo is a picture with its caption.
type photo struct {
	jpeg            []byte
	Caption, Origin string
}

// Source holds the picture itself, so that the report needs no other file.
func (p photo) Source() template.URL {
	return template.URL("data:image/jpeg;base64," + base64.StdEncoding.EncodeToString(p.jpeg))
}

func (d *document) photos() (t table) {
	for _, n := range d.Notes {
		if n.HasPhoto {
			t.Photos = append(t.Photos, photo{
				jpeg: d.photo(n.Number), Caption: plain(join(": ", fmt.Sprintf("Photo %d", len(t.Photos)+1), n.Text)),
				Origin: plain(join(", ", fmt.Sprintf("Note %d", n.Number), timeText(n.Time)+" UTC", n.By)),
			})
		}
	}
	return t
}
