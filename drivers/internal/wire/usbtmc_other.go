//go:build !linux

package wire

import "errors"

func openUSBTMC(resource) (messageLink, error) {
	return nil, Final(errors.New("USB instruments can be reached only on Linux; use the instrument's LAN port"))
}
