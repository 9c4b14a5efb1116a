// Package problem keeps a type that the released API names at this import path.
// New code uses internal/base/problem.
package problem

import "sard/internal/base/problem"

// List is every fault found in a value.
type List problem.List

// Add records a fault at key.
func (l *List) Add(key, format string, args ...any) { (*problem.List)(l).Add(key, format, args...) }

// Nest records err, if there is one, as the faults of the value at key.
func (l *List) Nest(key string, err error) { (*problem.List)(l).Nest(key, err) }

// Err is nil if the list is empty.
func (l List) Err() error { return problem.List(l).Err() }

func (l List) Error() string { return problem.List(l).Error() }
