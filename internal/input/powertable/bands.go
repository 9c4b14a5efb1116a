package powertable

import (
	"cmp"
	"regexp"
	"strings"

	"sard/exposure"
)

// Band is a radio as reports spell it. Either field may be empty.
type Band struct {
	Technology exposure.Technology
	// Name is one that Technology.BandPlan takes, or 5 for all of Wi-Fi's bands at 5 GHz.
	Name string
}

const (
	bandNumber = `(?:[ -]*(?:fdd|tdd))?[ :-]*(?:band[ -]*|b)?`
	wifiWord   = `(?:wlan|wi-?fi)`
	wifiBand   = `(2[.,]45?|5[.,][23568]|5|6) ?g(?:hz)?`
)

// spellings are tried in order. The first group of a match that is not empty is the band.
var spellings = []struct {
	technology exposure.Technology
	pattern    *regexp.Regexp
}{
	{exposure.GSM, regexp.MustCompile(`\b(?:e-?gsm|gsm|pcs|dcs|e?gprs|edge)[ -]*(?:band ?)?(850|900|1800|1900)(?: ?mhz)?\b`)},
	{exposure.WCDMA, regexp.MustCompile(`\b(?:w-?cdma|umts|utra)` + bandNumber + `(\d{1,4}|[ivx]+)(?: ?mhz)?\b`)},
	{exposure.LTE, regexp.MustCompile(`\b(?:lte|e-?utra)` + bandNumber + `(\d{1,2})\b`)},
	{exposure.NR, regexp.MustCompile(`\b(?:(?:5g ?)?nr|fr1|5g)(?: fr1)?[ :-]*(?:band ?)?n(\d{1,3})\b|` +
		`\b(?:nr|fr1)` + bandNumber + `(\d{1,3})\b|^n(\d{1,2})\b|\bband n(\d{1,2})\b`)},
	{exposure.WiFi, regexp.MustCompile(`\bu-?nii[ -]*(?:band ?)?(1|2a|2c|3|[5-8])\b`)},
	{exposure.WiFi, regexp.MustCompile(`\b` + wifiWord + `[ (-]*(?:` + wifiBand + `|(2\.4|5\.[23568]))\b|` +
		`\b` + wifiBand + `(?: band)?[ -]*` + wifiWord + `\b`)},
	{exposure.Bluetooth, regexp.MustCompile(`\b(?:(?:bluetooth|bt)[ -]*(le|ble|low energy|br|edr|classic)|(ble))\b`)},
	{exposure.Bluetooth, regexp.MustCompile(`\b(?:bluetooth|bt)\b`)},
	{exposure.WiFi, regexp.MustCompile(`^` + wifiBand + `(?: band)?$|\b` + wifiWord + `\b`)},
	{"", regexp.MustCompile(`\bband[ -]*(\d{1,2}|[ivx]+)\b|^b(\d{1,2})\b`)},
}

var otherNames = map[exposure.Technology]map[string]string{
	exposure.WCDMA:     {"850": "5", "900": "8", "1700": "4", "1750": "4", "1900": "2", "2100": "1"},
	exposure.WiFi:      {"1": "5.2", "2a": "5.3", "2c": "5.6", "3": "5.8", "2.45": "2.4", "5.5": "5.6"},
	exposure.Bluetooth: {"ble": "le", "low energy": "le", "br": "classic", "edr": "classic"},
}

var technologyAlone = map[string]exposure.Technology{
	"gsm": exposure.GSM, "wcdma": exposure.WCDMA, "umts": exposure.WCDMA, "lte": exposure.LTE, "nr": exposure.NR, "5g nr": exposure.NR,
}

// CutBand finds a radio's usual name in a text, such as "LTE Band 25", "FR1 n77", "WCDMA II" or "WLAN 5.2GHz".
// spelled is that part of the text, in lower case, or empty if there is none.
func CutBand(text string) (b Band, spelled, rest string) {
	text = strings.ToLower(oneLine(strings.ReplaceAll(text, "_", " ")))
	for _, s := range spellings {
		m := s.pattern.FindStringSubmatch(text)
		if m == nil {
			continue
		}
		name := strings.ReplaceAll(cmp.Or(m[1:]...), ",", ".")
		if strings.Contains(m[0], "nii") && name >= "5" {
			name = "6"
		}
		return Band{s.technology, cmp.Or(otherNames[s.technology][name], name)}, m[0], strings.Replace(text, m[0], " ", 1)
	}
	if technology, ok := technologyAlone[text]; ok {
		return Band{Technology: technology}, text, ""
	}
	return Band{}, "", text
}
