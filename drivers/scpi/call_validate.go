package scpi

// Validate says why a tester could not make the call, with no need of one.
func (c Call) Validate() error {
	_, err := planCall(c)
	return err
}
