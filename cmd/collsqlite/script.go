package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// readScript reads all of r, unless Ctrl-C comes first.
func readScript(ctx context.Context, r io.Reader) (string, error) {
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		data, err = io.ReadAll(r)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case err := <-done:
		if err != nil {
			return "", err
		}
		return decodeScript(data)
	}
}

// decodeScript returns a script in UTF-8 with plain line ends. It guesses no code page.
func decodeScript(data []byte) (script string, err error) {
	has := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	// SQL starts with ASCII, so without a mark, a zero byte shows UTF-16 too.
	switch script = string(data); {
	case has("\xFF\xFE\x00\x00") || has("\x00\x00") || len(data) >= 4 && string(data[1:4]) == "\x00\x00\x00":
		return "", errors.New("the script is in UTF-32; save it as UTF-8")
	case has("\xFF\xFE") || len(data) >= 2 && data[1] == 0:
		script, err = decodeUTF16(data, binary.LittleEndian)
	case has("\xFE\xFF") || has("\x00"):
		script, err = decodeUTF16(data, binary.BigEndian)
	}
	if err != nil {
		return "", err
	}
	// A script that mixes line ends may have them as data in its strings.
	if crlf := strings.Count(script, "\r\n"); crlf > 0 && crlf == strings.Count(script, "\n") {
		script = strings.ReplaceAll(script, "\r\n", "\n")
	} else if !strings.Contains(script, "\n") && strings.Contains(script, ";\r") {
		script = strings.ReplaceAll(script, "\r", "\n")
	}
	return strings.TrimPrefix(script, "\uFEFF"), checkUTF8(script)
}

func checkUTF8(script string) error {
	for i, r := range script {
		if r == 0 || r == utf8.RuneError && !strings.HasPrefix(script[i:], "\uFFFD") {
			return fmt.Errorf("line %d: the byte 0x%02X is not text in UTF-8; save the script as UTF-8 or UTF-16",
				1+strings.Count(script[:i], "\n"), script[i])
		}
	}
	return nil
}

func decodeUTF16(data []byte, order binary.ByteOrder) (string, error) {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	runes := utf16.Decode(units)
	if len(data)%2 != 0 || !slices.Equal(utf16.Encode(runes), units) {
		return "", errors.New("the script starts as UTF-16, but is cut off or damaged; save it as UTF-8")
	}
	return string(runes), nil
}
