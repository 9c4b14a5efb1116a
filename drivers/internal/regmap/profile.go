// Package regmap describes where a robot's controller keeps its pose, commands and status, and
// converts between those registers and values.
package regmap

// Profile is a controller's register map. Addresses are those on the wire, counted from 0.
type Profile struct {
	// Format is the version of this file's format: 1.
	Format int `json:"format,omitempty"`
	// Name begins the robot's identity in records.
	Name string `json:"name" required:"true"`
	// WordOrder is low-first or high-first: which half of a 32-bit value has the lower address.
	WordOrder WordOrder `json:"word_order" required:"true"`
	// SingleWrites writes registers one at a time, with function 6.
	SingleWrites bool `json:"single_writes,omitempty"`
	// ExactReads never reads an address that the profile does not name.
	ExactReads bool `json:"exact_reads,omitempty"`
	// Identity lists constants of the controller. They are checked before every start.
	Identity []Constant `json:"identity" required:"true"`
	// Target is where a move goes, in holding registers.
	Target Axes `json:"target" required:"true"`
	// Actual is where the probe's tip is.
	Actual Axes `json:"actual" required:"true"`
	// Speed takes the speed of a move, in mm/s.
	Speed Register `json:"speed" required:"true"`
	// Acceleration takes the bench's acceleration, in mm/s².
	Acceleration *Register `json:"acceleration,omitempty"`
	Commands     Commands  `json:"commands" required:"true"`
	Status       Status    `json:"status" required:"true"`
	// Faults are the bits that forbid a move.
	Faults []Fault `json:"faults" required:"true"`
	// ErrorCode is a number that explains a fault; 0 is none.
	ErrorCode *ErrorCode `json:"error_code,omitempty"`
	// Message is a text that explains a fault.
	Message *Text `json:"message,omitempty"`
}

// Table is one of coil, discrete, holding and input.
type Table string

// The tables of Modbus.
const (
	Coil     Table = "coil"
	Discrete Table = "discrete"
	Holding  Table = "holding"
	Input    Table = "input"
)

// WordOrder is low-first or high-first.
type WordOrder string

// The word orders.
const (
	LowFirst  WordOrder = "low-first"
	HighFirst WordOrder = "high-first"
)

// Place is an address in a table.
type Place struct {
	// Table is coil, discrete, holding or input.
	Table   Table  `json:"table" required:"true"`
	Address uint16 `json:"address" required:"true"`
}

// Register is a number in one or two registers.
type Register struct {
	Place
	// Type is uint16 (the default), int16, uint32, int32 or float32.
	Type string `json:"type,omitempty"`
	// Scale is the size of one count, in mm, degrees, mm/s or mm/s²; 1 by default.
	Scale float64 `json:"scale,omitempty"`
}

// Axes are the registers of a pose. A gantry leaves out a, b and c.
type Axes struct {
	X Register  `json:"x" required:"true"`
	Y Register  `json:"y" required:"true"`
	Z Register  `json:"z" required:"true"`
	A *Register `json:"a,omitempty"`
	B *Register `json:"b,omitempty"`
	C *Register `json:"c,omitempty"`
}

// List returns X, Y and Z, followed by A, B and C if there are angles.
func (a Axes) List() []Register {
	if a.A == nil || a.B == nil || a.C == nil {
		return []Register{a.X, a.Y, a.Z}
	}
	return []Register{a.X, a.Y, a.Z, *a.A, *a.B, *a.C}
}

// Constant is a register that never changes.
type Constant struct {
	Name string `json:"name" required:"true"`
	Register
	// OneOf lists the values accepted. Without it the value is only recorded.
	OneOf []float64 `json:"one_of,omitempty"`
}

// Bit is a coil, a discrete input or one bit of a register.
type Bit struct {
	Place
	// Index picks a register's bit, 0 being the lowest. Without it, any value but 0 is true.
	Index *uint8 `json:"bit,omitempty"`
	// Inverted makes 0 mean true.
	Inverted bool `json:"inverted,omitempty"`
}

// Fault is a bit that is true when something is wrong.
type Fault struct {
	Name string `json:"name" required:"true"`
	Bit
	// WhenIdle marks a bit that is also true while the motors are merely off.
	WhenIdle bool `json:"when_idle,omitempty"`
}

// Status holds the bits that tell the robot's state.
type Status struct {
	Moving Bit `json:"moving" required:"true"`
	// Enabled is left out if the motors are always on.
	Enabled *Bit `json:"enabled,omitempty"`
	// Homed is left out if the axes need no referencing.
	Homed *Bit `json:"homed,omitempty"`
}

// Commands are the writes that make the robot act.
type Commands struct {
	// Start begins a straight move to the absolute target.
	Start Command `json:"start" required:"true"`
	// Stop halts a move.
	Stop    Command  `json:"stop" required:"true"`
	Enable  *Command `json:"enable,omitempty"`
	Disable *Command `json:"disable,omitempty"`
	// Reset clears errors.
	Reset *Command `json:"reset,omitempty"`
	Home  *Command `json:"home,omitempty"`
}

// Mode is edge, level or write.
type Mode string

// The modes of a command.
const (
	Edge  Mode = "edge"
	Level Mode = "level"
	Write Mode = "write"
)

// Command is a write to a coil or a holding register.
type Command struct {
	Place
	// Mode is edge (0, then the value), level (the same, and 0 again once the action is over) or
	// write (the value alone).
	Mode Mode `json:"mode" required:"true"`
	// Value is 1 by default.
	Value *uint16 `json:"value,omitempty"`
}

// ErrorCode is a register whose values have names.
type ErrorCode struct {
	Register
	Names map[int]string `json:"names,omitempty"`
}

// Text is a string of two characters to a register, padded with zeros.
type Text struct {
	Place
	// Registers is its length.
	Registers uint16 `json:"registers" required:"true"`
	// LowByteFirst puts the first character of each pair in the low byte.
	LowByteFirst bool `json:"low_byte_first,omitempty"`
}
