package keyer

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"sard/drivers/internal/wire"
)

const defaultBaud = 115200

var (
	anyReply = regexp.MustCompile(`\S`)
	noError  = regexp.MustCompile(`^[+-]?0\b`)
)

// send gives a line or an SCPI command to the device, and returns its reply.
func (k *keyer) send(ctx context.Context, c Command, expected *regexp.Regexp, deadline time.Time) (reply string, err error) {
	defer func() {
		if err != nil {
			k.disconnect()
		}
	}()
	if k.conn == nil {
		if k.conn, err = wire.Dial(ctx, k.At(k.Address, defaultBaud)); err != nil {
			return "", fmt.Errorf("%s: %w", k.Address, err)
		}
	}
	switch {
	case c.SCPI != "":
		return k.sendSCPI(ctx, c.SCPI, deadline)
	case c.Expect == "":
		expected = nil
	}
	return k.ask(ctx, c.Line, expected, deadline)
}

func (k *keyer) sendSCPI(ctx context.Context, command string, deadline time.Time) (reply string, err error) {
	var awaited *regexp.Regexp
	if isQuery(command) {
		awaited = anyReply
	}
	if _, err := k.ask(ctx, "*CLS", nil, deadline); err != nil {
		return "", err
	}
	if reply, err = k.ask(ctx, command, awaited, deadline); err != nil {
		return reply, err
	}
	entry, err := k.ask(ctx, ":SYST:ERR?", anyReply, deadline)
	if err == nil && !noError.MatchString(strings.TrimSpace(entry)) {
		return entry, errors.New("it was refused")
	}
	return reply, err
}

// ask sends a line. Unless expected is nil, it returns once a whole line that is no echo matches that.
func (k *keyer) ask(ctx context.Context, line string, expected *regexp.Regexp, deadline time.Time) (reply string, err error) {
	k.conn.Waiting()
	if err := k.conn.Write(ctx, []byte(line+endings[k.Ending]), deadline); err != nil || expected == nil {
		return "", err
	}
	for heard := ""; len(heard) < maxOutput; {
		chunk, err := k.conn.Read(ctx, deadline)
		if errors.Is(err, wire.ErrTimeout) {
			return heard, fmt.Errorf("%w that matches %q; check the device, or raise timeout_s", err, expected)
		}
		if err != nil {
			return heard, err
		}
		heard += string(chunk)
		reply = withoutEcho(heard[:strings.LastIndexAny(heard, "\r\n")+1], line)
		if reply != "" && hasMatch(reply, expected) {
			return reply, nil
		}
	}
	return reply, errors.New("the reply never ends")
}

// withoutEcho drops the first line that repeats the command, perhaps after a prompt.
func withoutEcho(reply, command string) string {
	lines := lineEnds.Split(reply, -1)
	for i, line := range lines {
		if before, isEcho := strings.CutSuffix(strings.TrimSpace(line), command); isEcho && isPrompt(before) {
			lines[i] = ""
			break
		}
	}
	return strings.TrimSpace(strings.Join(lines, "\n"))
}

func isPrompt(text string) bool {
	text = strings.TrimSpace(text)
	return text == "" || strings.ContainsAny(text[len(text)-1:], "#$>%")
}

func (k *keyer) disconnect() {
	if k.conn != nil {
		k.conn.Close()
	}
	k.conn = nil
}

// Try looks for the keyer's programs in dir, and opens its link. It runs and sends nothing.
func (c Config) Try(ctx context.Context, dir string) error {
	for _, command := range slices.Concat(c.Start, c.Stop, c.Check) {
		if command.Run != nil {
			if _, err := findProgram(command.Run[0], dir); err != nil {
				return err
			}
		}
	}
	if c.Address == "" {
		return nil
	}
	conn, err := wire.Dial(ctx, c.At(c.Address, defaultBaud))
	if err != nil {
		return fmt.Errorf("%s: %w", c.Address, err)
	}
	conn.Close()
	return nil
}
