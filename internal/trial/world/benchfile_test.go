package world

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// edit is a change to the text of the bench file.
type edit struct {
	story string
	apply func(text string) string
}

func replace(story, old, with string) *edit {
	return &edit{story, func(text string) string { return strings.Replace(text, old, with, 1) }}
}

var (
	noteTemperature = replace("notes a new temperature of the liquid", "temperature_c: 22\n", "temperature_c: 22.5\n")
	nameLaboratory  = replace("adds the laboratory's name", "\ntravel_z_mm:", "\nlaboratory: {name: Example}\ntravel_z_mm:")

	hideSimulator = &edit{"takes the bench for a real one", func(text string) string {
		text = regexp.MustCompile(`(?m)^simulator:\n(  .*\n)+`).ReplaceAllString(text, "")
		return strings.Replace(text, "  serial: SIM-0001\n", "  serial: SIM-0001\n  calibrated: 2020-01-01\n  expires: 2099-01-01\n", 1)
	}}
)

func dateLiquid(ageDays int) *edit {
	day := time.Now().UTC().AddDate(0, 0, -ageDays).Format(time.DateOnly)
	return replace("dates the liquid "+day, "    depth_mm: 150\n", "    depth_mm: 150\n    measured: "+day+"\n")
}

// scaleSensitivity has the probe seem more sensitive than it is, so that SAR reads low.
func scaleSensitivity(by float64) *edit {
	return scaleNumbers(fmt.Sprintf("types the conversion factors %.3g times too high", by), `factors: \[.*\]`, by)
}

func scaleConductivity(by float64) *edit {
	return scaleNumbers(fmt.Sprintf("multiplies the liquid's conductivity by %.3g", by), `conductivity_s_m: [\d.]+`, by)
}

func scaleNumbers(story, within string, by float64) *edit {
	return &edit{story, func(text string) string {
		number := regexp.MustCompile(`\d+\.\d+`)
		return regexp.MustCompile(within).ReplaceAllStringFunc(text, func(entry string) string {
			return number.ReplaceAllStringFunc(entry, func(digits string) string {
				value, _ := strconv.ParseFloat(digits, 64) // the pattern admits only numbers
				return strconv.FormatFloat(value*by, 'f', 4, 64)
			})
		})
	}}
}
