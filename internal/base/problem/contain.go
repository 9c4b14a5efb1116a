package problem

import "fmt"

// Contain returns a panic in work as its error. It is for work on what others sent, in a process
// that may have a robot in motion, and other runs to serve.
func Contain(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a fault in sard itself: %v", cause)
		}
	}()
	return work()
}
