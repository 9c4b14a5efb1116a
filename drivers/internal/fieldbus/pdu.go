package fieldbus

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

// Function is a Modbus function code.
type Function byte

// The functions in use. A request never writes more than one coil: dangerous ones lie beside routine ones.
const (
	ReadCoils      Function = 1
	ReadDiscrete   Function = 2
	ReadHolding    Function = 3
	ReadInput      Function = 4
	WriteCoil      Function = 5
	WriteRegister  Function = 6
	WriteCoils     Function = 15
	WriteRegisters Function = 16
)

const exceptionFlag = 0x80

// Request is one Modbus request. A coil's value, written or read, is 0 or 1.
type Request struct {
	Function Function
	Address  uint16
	Count    uint16   // to read
	Values   []uint16 // to write
}

func (r Request) isRead() bool { return r.Function <= ReadInput }

// pdu is the request as a protocol data unit: the part of a frame that TCP and RTU share.
func (r Request) pdu() []byte {
	pdu := binary.BigEndian.AppendUint16([]byte{byte(r.Function)}, r.Address)
	switch r.Function {
	case WriteCoil:
		return binary.BigEndian.AppendUint16(pdu, min(r.Values[0], 1)*0xFF00)
	case WriteRegister:
		return binary.BigEndian.AppendUint16(pdu, r.Values[0])
	case WriteCoils:
		return append(pdu, 0, 1, 1, byte(min(r.Values[0], 1)))
	case WriteRegisters:
		pdu = append(pdu, 0, byte(len(r.Values)), byte(2*len(r.Values)))
		for _, value := range r.Values {
			pdu = binary.BigEndian.AppendUint16(pdu, value)
		}
		return pdu
	}
	return binary.BigEndian.AppendUint16(pdu, r.Count)
}

// expectedReply gives the first bytes and the length of the PDU that accepts the request.
func (r Request) expectedReply() (head []byte, length int) {
	const writeReplyBytes = 5 // the function, the address, and the value or count
	if !r.isRead() {
		return r.pdu()[:writeReplyBytes], writeReplyBytes
	}
	data := 2 * int(r.Count)
	if r.Function <= ReadDiscrete {
		data = (int(r.Count) + 7) / 8
	}
	return []byte{byte(r.Function), byte(data)}, 2 + data
}

// replyLength is the length of the PDU that data begins with, or 0 if that is no reply to the request.
func (r Request) replyLength(data []byte) int {
	if head, length := r.expectedReply(); bytes.HasPrefix(data, head) {
		return length
	}
	if len(data) > 0 && data[0] == byte(r.Function)|exceptionFlag {
		return 2
	}
	return 0
}

// decode returns the values in a PDU whose length is replyLength.
func (r Request) decode(reply []byte) ([]uint16, error) {
	if reply[0]&exceptionFlag != 0 {
		return nil, Exception(reply[1])
	}
	data := reply[2:]
	values := make([]uint16, r.Count)
	for i := range values {
		if r.Function <= ReadDiscrete {
			values[i] = uint16(data[i/8] >> (i % 8) & 1)
		} else {
			values[i] = binary.BigEndian.Uint16(data[2*i:])
		}
	}
	return values, nil
}

// Exception is a device's refusal of a request.
type Exception byte

// The exceptions that another attempt would not cure.
const (
	IllegalFunction Exception = 1
	IllegalAddress  Exception = 2
	IllegalValue    Exception = 3
)

// IsRefusal reports whether a device has declined a request as such. Many give another code for that than the standard's.
func IsRefusal(err error) bool {
	const deviceFailure = 4
	var e Exception
	return errors.As(err, &e) && e <= deviceFailure
}

func (e Exception) Error() string {
	names := map[Exception]string{
		IllegalFunction: "illegal function", IllegalAddress: "illegal address", IllegalValue: "illegal value",
		4: "device failure", 6: "device busy", 10: "no path through the gateway", 11: "no reply behind the gateway",
	}
	if name, ok := names[e]; ok {
		return fmt.Sprintf("Modbus exception %d, %s", byte(e), name)
	}
	return fmt.Sprintf("Modbus exception %d", byte(e))
}
