package robot

import (
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"testing"

	"sard/drivers/internal/regmap"
	"sard/internal/base/problem"
	"sard/internal/base/yamlfile"
)

func gantryConfig(t *testing.T) Config {
	c := testConfig("COM3")
	c.Profile = "gantry.yaml"
	if err := c.Resolve("testdata"); err != nil {
		t.Fatal(err)
	}
	return c
}

func TestAResolvedConfigStandsWithoutItsFile(t *testing.T) {
	want := gantryConfig(t)
	data, err := json.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	var got Config
	if err := yamlfile.Parse("record", data, &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestValidateNamesTheKey(t *testing.T) {
	for key, spoil := range map[string]func(*Config, *regmap.Profile){
		"profile":                       func(c *Config, _ *regmap.Profile) { c.RegisterMap, c.Profile = nil, "igus" },
		"unit_id":                       func(c *Config, _ *regmap.Profile) { c.UnitID = new(uint8) },
		"speed_mm_s":                    func(c *Config, _ *regmap.Profile) { c.SpeedMMS = math.NaN() },
		"stray_mm":                      func(c *Config, _ *regmap.Profile) { c.StrayMM = 0.1 },
		"touch.table":                   func(c *Config, _ *regmap.Profile) { c.Touch = &regmap.Bit{} },
		"workspace_mm":                  func(_ *Config, p *regmap.Profile) { p.Target.X.Type, p.Target.X.Scale = "int16", 0.01 },
		"tolerance_mm":                  func(_ *Config, p *regmap.Profile) { p.Actual.Z.Type = "int16" },
		"register_map.word_order":       func(_ *Config, p *regmap.Profile) { p.WordOrder = "big" },
		"register_map.identity":         func(_ *Config, p *regmap.Profile) { p.Identity[0].OneOf = []float64{0} },
		"register_map.target.y":         func(_ *Config, p *regmap.Profile) { p.Target.Y.Address = 11 },
		"register_map.target":           func(_ *Config, p *regmap.Profile) { p.Target.A = &p.Speed },
		"register_map.actual.x":         func(_ *Config, p *regmap.Profile) { p.Actual.X = p.Target.X },
		"register_map.speed.type":       func(_ *Config, p *regmap.Profile) { p.Speed.Type = "real" },
		"register_map.commands.stop":    func(_ *Config, p *regmap.Profile) { p.Commands.Stop = p.Commands.Start },
		"register_map.status":           func(_ *Config, p *regmap.Profile) { p.Status.Homed = nil },
		"register_map.faults[0].bit":    func(_ *Config, p *regmap.Profile) { p.Faults[0].Table = "coil" },
		"register_map.target.z.table":   func(_ *Config, p *regmap.Profile) { p.Target.Z.Table = "coil" },
		"register_map.actual.z.address": func(_ *Config, p *regmap.Profile) { p.Actual.Z.Address = 65535 },
	} {
		c := gantryConfig(t)
		spoil(&c, c.RegisterMap)
		var l problem.List
		if err := c.Validate(); !errors.As(err, &l) || l[0].Key != key {
			t.Errorf("%s: %v", key, err)
		}
	}
}
