package exposure

// Window returns the time that SAR may be averaged over at a frequency, and the unconfirmed rules behind it.
func (r Rules) Window(freqMHz float64) (seconds float64, unconfirmed []string) {
	switch {
	case !r.IsFCC():
		return 360, []string{r.Title() + " lets a device average its power over 6 minutes"}
	case freqMHz < 3000:
		return 100, nil
	case freqMHz <= MaxSARFreqMHz:
		return 60, nil
	}
	return 30, []string{"the FCC's averaging time is 30 s from 6 to 10 GHz"}
}
