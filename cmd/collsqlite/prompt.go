package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

func isTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// A keyboard turns Ctrl-C, which would end the editor, into keys that empty the line and enter it.
type keyboard struct {
	io.Reader
	io.Writer
	cancelled bool
}

// otherKeys turns Home and End, as some terminals send them, into keys that the editor knows.
var otherKeys = strings.NewReplacer("\x1b[1~", "\x01", "\x1bOH", "\x01", "\x1b[4~", "\x05", "\x1bOF", "\x05")

func (k *keyboard) Read(p []byte) (int, error) {
	const ctrlC, endEraseEnter = 3, "\x05\x15\r"
	n, err := k.Reader.Read(p)
	if bytes.IndexByte(p[:n], ctrlC) >= 0 {
		n, k.cancelled = copy(p, endEraseEnter), true
	}
	return copy(p, otherKeys.Replace(string(p[:n]))), err
}

// prompt reads and runs statements until Ctrl-D. An error or Ctrl-C ends only the statement.
func (s shell) prompt() error {
	s.note("End statements with a semicolon. Ctrl-C cancels one; Ctrl-D or .quit leaves.")
	keys := &keyboard{Reader: s.in, Writer: s.err}
	editor := term.NewTerminal(keys, "")
	for script := ""; ; {
		editor.SetPrompt(map[bool]string{true: "sql> ", false: "...> "}[script == ""])
		line, err := s.readLine(editor)
		switch command := strings.TrimSpace(line); {
		case errors.Is(err, io.EOF):
			s.note("") // the shell's prompt gets a line of its own
			return nil
		case script == "" && (command == ".quit" || command == ".exit"):
			return nil
		case err != nil:
			return err
		case keys.cancelled:
			script, keys.cancelled = "", false
		case script == "" && strings.HasPrefix(command, "."):
			s.note("the only dot command is .quit; for the schema: SELECT sql FROM sqlite_schema;")
		case script != "" || command != "":
			script += line + "\n"
		}
		if !sqltext.Complete(script) {
			continue
		}
		ctx, stop := interruptible()
		err = s.runScript(ctx, script)
		stop()
		if flushErr := s.out.Flush(); flushErr != nil {
			return flushErr
		}
		if script = ""; errors.Is(err, context.Canceled) {
			s.note("interrupted")
		} else if err != nil {
			s.note("error: %s", message(err))
		}
	}
}

// readLine has the terminal in raw mode only while a line is typed, so Ctrl-C interrupts a statement.
func (s shell) readLine(editor *term.Terminal) (string, error) {
	fd := int(s.in.(*os.File).Fd())
	if columns, lines, err := term.GetSize(fd); err == nil && columns > 0 {
		if err := editor.SetSize(columns, lines); err != nil {
			return "", err
		}
	}
	state, err := term.MakeRaw(fd)
	if err != nil {
		return "", err
	}
	line, err := editor.ReadLine()
	return line, errors.Join(err, term.Restore(fd, state))
}

// showElapsed counts the seconds on a terminal, until done is called.
func (c *console) showElapsed() (done func()) {
	if !isTerminal(c.err) {
		return func() {}
	}
	stop, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for seconds := 1; ; seconds++ {
			select {
			case <-time.After(time.Second):
				_, _ = fmt.Fprintf(c.err, "working: %d s\x1b[K\r", seconds)
			case <-stop:
				if seconds > 1 {
					_, _ = fmt.Fprint(c.err, "\r\x1b[K")
				}
				return
			}
		}
	}()
	return func() { close(stop); <-stopped }
}
