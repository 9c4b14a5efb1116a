package regmap

import (
	"math"
	"slices"

	"sard/internal/base/problem"
	"sard/internal/base/yamlfile"
)

var axisKeys = []string{"x", "y", "z", "a", "b", "c"}

// checker collects a profile's faults, and who writes or reports at each address.
type checker struct {
	problem.List
	owners map[Place]string
}

// Validate reports all that is wrong with the profile.
func (p *Profile) Validate() error {
	c := &checker{owners: map[Place]string{}}
	c.Nest("format", yamlfile.CheckFormat(p.Format))
	if orders := []WordOrder{LowFirst, HighFirst}; !slices.Contains(orders, p.WordOrder) {
		c.Add("word_order", "unknown order %q; %s", p.WordOrder, problem.Suggest(p.WordOrder, orders))
	}
	c.identity(p.Identity)
	c.axes("target", p.Target, Holding)
	c.axes("actual", p.Actual, Holding, Input)
	if len(p.Target.List()) != len(p.Actual.List()) {
		c.Add("actual", "give the same axes as under target")
	}
	c.ownRegister("speed", p.Speed, Holding)
	if p.Acceleration != nil {
		c.ownRegister("acceleration", *p.Acceleration, Holding)
	}
	c.commands(p.Commands)
	c.status(p)
	c.faults(p)
	return c.Err()
}

func (c *checker) identity(constants []Constant) {
	telling := false
	for i, constant := range constants {
		c.ownRegister(problem.Index("identity", i), constant.Register, Holding, Input)
		telling = telling || (len(constant.OneOf) > 0 && !slices.Contains(constant.OneOf, 0))
	}
	if !telling {
		c.Add("identity", "give a register whose one_of holds values other than 0; it shows that addresses have not shifted")
	}
}

func (c *checker) axes(key string, a Axes, tables ...Table) {
	if (a.A == nil) != (a.B == nil) || (a.A == nil) != (a.C == nil) {
		c.Add(key, "give all of a, b and c, or none for a gantry")
	}
	for i, r := range a.List() {
		c.ownRegister(problem.Join(key, axisKeys[i]), r, tables...)
	}
}

func (c *checker) commands(all Commands) {
	keys := []string{"start", "stop", "enable", "disable", "reset", "home"}
	modes := []Mode{Edge, Level, Write}
	given := map[[2]uint16]string{}
	for i, command := range []*Command{&all.Start, &all.Stop, all.Enable, all.Disable, all.Reset, all.Home} {
		if command == nil {
			continue
		}
		key := problem.Join("commands", keys[i])
		c.span(key, command.Span(), Coil, Holding)
		if owner, taken := c.owners[command.Place]; taken {
			c.Add(key, "overlaps %s; check the addresses", owner)
		}
		value := command.Active().Values[0]
		switch {
		case !slices.Contains(modes, command.Mode):
			c.Add(key+".mode", "unknown mode %q; %s", command.Mode, problem.Suggest(command.Mode, modes))
		case command.Table == Coil && value > 1:
			c.Add(key+".value", "a coil takes 0 or 1")
		case value == 0 && command.Mode != Write:
			c.Add(key+".value", "0 makes no edge; use mode: write")
		}
		write := [2]uint16{command.Address, value}
		if command.Table == Coil {
			write[1] = ^value // apart from the registers' small values
		}
		if other, same := given[write]; same {
			c.Add(key, "is the same write as %s; check the addresses", other)
		}
		given[write] = key
	}
}

func (c *checker) status(p *Profile) {
	c.bit("status.moving", &p.Status.Moving)
	c.bit("status.enabled", p.Status.Enabled)
	c.bit("status.homed", p.Status.Homed)
	if p.Commands.Enable != nil && p.Status.Enabled == nil {
		c.Add("status", "add enabled, which shows whether commands.enable worked")
	}
	if p.Commands.Home != nil && p.Status.Homed == nil {
		c.Add("status", "add homed, which shows whether commands.home worked")
	}
}

func (c *checker) faults(p *Profile) {
	if len(p.Faults) == 0 {
		c.Add("faults", "list at least the emergency stop")
	}
	for i, fault := range p.Faults {
		c.bit(problem.Index("faults", i), &fault.Bit)
	}
	if p.ErrorCode != nil {
		c.register("error_code", p.ErrorCode.Register, Holding, Input)
	}
	if p.Message != nil {
		c.span("message", p.Message.Span(), Holding, Input)
		if p.Message.Registers < 1 || p.Message.Registers > maxRegisters {
			c.Add("message.registers", "give 1 to %d", maxRegisters)
		}
	}
}

// Validate reports what is wrong with the bit.
func (b *Bit) Validate() error {
	var c checker
	c.bit("", b)
	return c.Err()
}

func (c *checker) bit(key string, b *Bit) {
	if b == nil {
		return
	}
	c.span(key, b.Span(), Coil, Discrete, Holding, Input)
	if b.Index != nil && (b.Table.holdsBits() || *b.Index > 15) {
		c.Add(problem.Join(key, "bit"), "give 0 to 15, and only for a holding or input register")
	}
}

func (c *checker) register(key string, r Register, tables ...Table) {
	c.span(key, r.Span(), tables...)
	if _, ok := numberTypes[r.Type]; !ok {
		c.Add(key+".type", "unknown type %q; %s", r.Type,
			problem.Suggest(r.Type, []string{"uint16", "int16", "uint32", "int32", float32Type}))
	}
	if math.IsNaN(r.Scale) || math.IsInf(r.Scale, 0) {
		c.Add(key+".scale", "give the size of one count")
	}
}

// ownRegister is for registers that share no address. An actual pose that was the target's
// registers would make every move seem to arrive.
func (c *checker) ownRegister(key string, r Register, tables ...Table) {
	c.register(key, r, tables...)
	for i := range r.Span().Count {
		place := Place{r.Table, r.Address + uint16(i)}
		if owner, taken := c.owners[place]; taken {
			c.Add(key, "overlaps %s; a 32-bit value takes two addresses", owner)
			return
		}
		c.owners[place] = key
	}
}

func (c *checker) span(key string, s Span, tables ...Table) {
	if !slices.Contains(tables, s.Table) {
		c.Add(problem.Join(key, "table"), "%q cannot be used here; %s", s.Table, problem.Suggest(s.Table, tables))
	}
	if s.end() > math.MaxUint16+1 {
		c.Add(problem.Join(key, "address"), "the value runs past address 65535")
	}
}
