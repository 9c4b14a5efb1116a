// Package drivers holds the instrument drivers: robot, probe and scpi. See docs/drivers.md.
// Its own tests run them all against the simulated bench, over the wire.
package drivers
