// Command collsqlite runs SQL on, inspects, checks, upgrades and exports SQLite
// files that have collsqlite's collations. Run it with --help.
package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/internal/suggest"
)

// Exit codes.
const (
	exitError       = 1
	exitUsage       = 2
	exitFindings    = 3
	exitInterrupted = 130
)

var errFindings = errors.New("the check found problems")

// A usageError is a mistake on the command line.
type usageError struct{ error }

type command struct {
	name, arguments, summary string
	minArgs, maxArgs         int
	// define adds the flags, and returns what to run once they are parsed.
	define func(*flag.FlagSet) action
}

type action func(ctx context.Context, c *console, args []string) error

var commands = []command{
	{"sql", "FILE [SQL]", "run SQL from the argument, standard input or a prompt; creates FILE if it is missing", 1, 2, sqlCommand},
	{"inspect", "FILE", "show the collation of each column and index; never writes", 1, 1, inspectCommand},
	{"check", "FILE", "find indexes that are out of order and values that would collide; never writes", 1, 1, checkCommand},
	{"upgrade", "FILE", "rebuild what has older versions of collations, all or nothing", 1, 1, upgradeCommand},
	{"export", "FILE COPY", "write a copy that stock SQLite can fully use; never overwrites", 2, 2, exportCommand},
	{"collations", "[NAME [MODIFIER…]]", "list the locales, or explain a name", 0, 5, collationsCommand},
	{"version", "", "show the release, and the versions of SQLite, CLDR and the collations", 0, 0, versionCommand},
}

func main() {
	os.Exit(run(os.Args[1:], &console{os.Stdin, bufio.NewWriter(os.Stdout), os.Stderr}))
}

// A console is the command's three streams.
type console struct {
	in  io.Reader
	out *bufio.Writer
	err io.Writer
}

// printf writes a result. A write that fails shows when out is flushed.
func (c *console) printf(format string, args ...any) { _, _ = fmt.Fprintf(c.out, format, args...) }

// note writes a line for the person, not for a pipe.
func (c *console) note(format string, args ...any) {
	_, _ = fmt.Fprintln(c.err, printable(fmt.Sprintf(format, args...)))
}

// interruptible returns a context that the first Ctrl-C cancels, so that the
// statement rolls back. A second one ends the process, which is safe too.
func interruptible() (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

func run(args []string, c *console) int {
	ctx, stop := interruptible()
	defer stop()
	err := dispatch(ctx, c, args)
	if flushErr := c.out.Flush(); err == nil {
		err = flushErr
	}
	if err == nil {
		return 0
	}
	if errors.Is(err, context.Canceled) {
		c.note("collsqlite: interrupted; what was not committed has been undone")
		return exitInterrupted
	}
	c.note("collsqlite: %s", message(err))
	switch {
	case errors.As(err, new(usageError)):
		return exitUsage
	case errors.Is(err, errFindings), errors.Is(err, collsqlite.ErrConflict):
		return exitFindings
	}
	return exitError
}

// message returns the text of an error without the library's name, which is the command's too.
func message(err error) string { return strings.ReplaceAll(err.Error(), "collsqlite: ", "") }

func dispatch(ctx context.Context, c *console, args []string) error {
	if len(args) == 2 && args[0] == "help" {
		args = []string{args[1], "--help"}
	}
	if len(args) == 0 || args[0] == "help" || args[0] == "--help" || args[0] == "-h" {
		c.printf("collsqlite works on SQLite files that sort text by language.\n\nUsage:\n")
		for _, cmd := range commands {
			c.printf("  collsqlite %s %s\n      %s\n", cmd.name, cmd.arguments, cmd.summary)
		}
		c.printf("\nFor a command's flags: collsqlite COMMAND --help\n\n" +
			"Exit codes: 0 success, 1 error, 2 wrong usage, 3 problems or conflicting rows found, 130 interrupted.\n")
		if len(args) == 0 {
			return usageError{errors.New("no command given")}
		}
		return nil
	}
	var names []string
	for _, cmd := range commands {
		if names = append(names, cmd.name); cmd.name == args[0] {
			return cmd.run(ctx, c, args[1:])
		}
	}
	return usageError{fmt.Errorf("unknown command %q; %s", args[0], suggest.Hint(args[0], names))}
}

func (cmd command) run(ctx context.Context, c *console, args []string) error {
	flags := flag.NewFlagSet(cmd.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	act := cmd.define(flags)
	args, err := parseAnywhere(flags, args)
	if errors.Is(err, flag.ErrHelp) {
		c.printf("Usage: collsqlite %s [flags] %s\n  %s\n\n", cmd.name, cmd.arguments, cmd.summary)
		flags.SetOutput(c.out)
		flags.PrintDefaults()
		return nil
	}
	if err == nil && (len(args) < cmd.minArgs || len(args) > cmd.maxArgs) {
		err = fmt.Errorf("%s takes %s", cmd.name, cmp.Or(cmd.arguments, "no arguments"))
	}
	if err != nil {
		return usageError{fmt.Errorf("%w; see collsqlite %s --help", err, cmd.name)}
	}
	return act(ctx, c, args)
}

// parseAnywhere takes flags before and after the other arguments, which it returns.
func parseAnywhere(flags *flag.FlagSet, args []string) (others []string, err error) {
	for len(args) > 0 {
		name, _, hasValue := strings.Cut(args[0], "=")
		n := 1
		switch f := flags.Lookup(strings.TrimLeft(name, "-")); {
		case args[0] == "--":
			return append(others, args[1:]...), nil
		case !strings.HasPrefix(name, "-") || strings.ContainsAny(name, " \n"): // SQL may start with a comment
			others, args = append(others, args[0]), args[1:]
			continue
		case f != nil && !hasValue && f.DefValue != "false":
			n = min(2, len(args))
		}
		if err := flags.Parse(args[:n]); err != nil {
			return nil, err
		}
		args = args[n:]
	}
	return others, nil
}
