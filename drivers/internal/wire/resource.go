package wire

import (
	"cmp"
	"errors"
	"net"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"unicode"
)

// linkKind is a way to reach an instrument. Those from vxi11 on carry messages, and the others a stream of bytes.
type linkKind int

const (
	serialPort linkKind = iota
	socket
	vxi11
	gpib
	usbtmc
)

// resource is an address, taken apart.
type resource struct {
	kind linkKind
	// path is that of a serial port or a USB device. host and port are a socket's; VXI-11 may leave the port open.
	path, host, port string
	// device is VXI-11's name for the instrument, its addresses on GPIB, or its serial number on USB.
	device          string
	vendor, product uint64
}

const (
	tcpScheme = "tcp://"
	forms     = "write tcp://host:port, a serial port's name such as /dev/ttyUSB0 or COM3, " +
		"or a VISA resource such as TCPIP::host::INSTR"
	visaHost = `([\w.-]+|\[[\da-f:.]+\])`
)

var (
	errNoAddress = errors.New("not an address; " + forms)

	visaSocket    = regexp.MustCompile(`(?i)^TCPIP\d*::` + visaHost + `::(\d+)::SOCKET$`)
	visaVXI11     = regexp.MustCompile(`(?i)^TCPIP\d*::` + visaHost + `(?:,(\d+))?(?:::([\w,]+))??(?:::INSTR)?$`)
	visaGPIB      = regexp.MustCompile(`(?i)^GPIB\d*::(\d+)(?:::(\d+))?(?:::INSTR)?$`)
	visaUSB       = regexp.MustCompile(`(?i)^USB\d*::(\w+)::(\w+)::([^:]+)(?:::\d+)?(?:::INSTR)?$`)
	visaSerial    = regexp.MustCompile(`(?i)^(?:ASRL(.+)::INSTR|PRLGX-ASRL\d*::(.+)::INTFC)$`)
	visaPrologix  = regexp.MustCompile(`(?i)^PRLGX-TCPIP\d*::` + visaHost + `(?:::(\d+))?::INTFC$`)
	usbDeviceFile = regexp.MustCompile(`^/dev/usbtmc\d+$`)
)

// parseResource never quotes the address in an error, since it may hold a password by mistake.
func parseResource(address string) (resource, error) {
	switch {
	case address == "":
		return resource{}, errors.New("missing; " + forms)
	case strings.ContainsFunc(address, unicode.IsControl):
		return resource{}, errors.New("holds a line break or control character; " + forms)
	case strings.Contains(address, "@"):
		return resource{}, errors.New("instruments take no user name or password; " + forms)
	case usbDeviceFile.MatchString(address):
		return resource{kind: usbtmc, path: address}, nil
	}
	hostPort, isTCP := strings.CutPrefix(address, tcpScheme)
	host, port, err := net.SplitHostPort(hostPort)
	isHostPort := err == nil && isPort(port) && host != "" && !strings.ContainsAny(host, "/ ")
	switch {
	case !isTCP && strings.Contains(address, "::"):
		return parseVISA(address)
	case isTCP != isHostPort, strings.Contains(hostPort, "://"):
		return resource{}, errNoAddress
	case isTCP:
		return resource{kind: socket, host: host, port: port}, nil
	}
	return resource{kind: serialPort, path: address}, nil
}

func isPort(text string) bool {
	number, err := strconv.ParseUint(text, 10, 16)
	return err == nil && number != 0
}

func parseVISA(address string) (resource, error) {
	if m := visaSocket.FindStringSubmatch(address); m != nil && isPort(m[2]) {
		return resource{kind: socket, host: strings.Trim(m[1], "[]"), port: m[2]}, nil
	}
	if m := visaPrologix.FindStringSubmatch(address); m != nil && isPort(cmp.Or(m[2], prologixPort)) {
		return resource{kind: socket, host: strings.Trim(m[1], "[]"), port: cmp.Or(m[2], prologixPort)}, nil
	}
	if m := visaVXI11.FindStringSubmatch(address); m != nil && (m[2] == "" || isPort(m[2])) {
		if strings.HasPrefix(strings.ToLower(m[3]), "hislip") {
			return resource{}, errors.New("HiSLIP is not spoken; write inst0 in the place of hislip0, or TCPIP::host::5025::SOCKET")
		}
		return resource{kind: vxi11, host: strings.Trim(m[1], "[]"), port: m[2], device: cmp.Or(m[3], "inst0")}, nil
	}
	if m := visaGPIB.FindStringSubmatch(address); m != nil {
		return gpibResource(m[1], m[2])
	}
	if m := visaUSB.FindStringSubmatch(address); m != nil {
		vendor, errVendor := strconv.ParseUint(m[1], 0, 16)
		product, errProduct := strconv.ParseUint(m[2], 0, 16)
		if errVendor == nil && errProduct == nil {
			return resource{kind: usbtmc, vendor: vendor, product: product, device: m[3]}, nil
		}
	}
	if m := visaSerial.FindStringSubmatch(address); m != nil {
		return serialResource(m[1] + m[2])
	}
	return resource{}, errNoAddress
}

func gpibResource(primary, secondary string) (resource, error) {
	const maxAddress, firstSecondary = 30, 96
	first, _ := strconv.Atoi(primary)
	second, _ := strconv.Atoi(cmp.Or(secondary, "0"))
	r := resource{kind: gpib, device: strconv.Itoa(first)}
	if secondary != "" {
		r.device += " " + strconv.Itoa(firstSecondary+second)
	}
	if max(first, second) > maxAddress {
		return r, errors.New("a GPIB address is from 0 to 30")
	}
	return r, nil
}

// serialResource takes a bare number as Windows does. Elsewhere only the VISA library knows which port that is.
func serialResource(name string) (resource, error) {
	if strings.Trim(name, "0123456789") != "" {
		return resource{kind: serialPort, path: name}, nil
	}
	if runtime.GOOS != "windows" {
		return resource{}, errors.New("write the serial port's name in the place of its number, as in ASRL/dev/ttyUSB0::INSTR")
	}
	return resource{kind: serialPort, path: "COM" + name}, nil
}
