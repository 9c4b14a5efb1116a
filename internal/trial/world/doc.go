// Package world tests sard as an assessor would. It makes up whole worlds with a known truth: a device
// and its fields, the files that describe it, a bench and an operator. Each goes through the planner
// alone or through the whole chain, and an oracle that shares no code with sard judges the verdict.
//
// The package has only tests. See docs/reliability.md for the commands, and for what the worlds leave out.
package world
