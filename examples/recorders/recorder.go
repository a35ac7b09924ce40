// Writes a trace for envbench pick. Give each environment a Traced, and tell it what happens.

package main

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// Traced is an environment as the trace knows it.
type Traced struct {
	out  *bufio.Writer
	made *int
	id   int
}

// StartTrace returns the outermost scope, and a function that you must call at the end of the run.
func StartTrace(file io.Writer) (outermost Traced, finish func() error) {
	out := bufio.NewWriter(file)
	fmt.Fprint(out, "envtrace 3\nnew 0\n")
	return Traced{out: out, made: new(int)}, out.Flush
}

// Scope makes a scope inside this one.
func (t Traced) Scope() Traced { return t.derive("scope", nil) }

// Capture makes a closure with these free variables.
func (t Traced) Capture(free ...string) Traced { return t.derive("capture", free) }

// Add binds names in this scope.
func (t Traced) Add(names ...string) { t.print(fmt.Sprint("add ", t.id), names...) }

// Lookup is called once for each read, on the scope where the search starts.
func (t Traced) Lookup(name string) { t.print(fmt.Sprint("lookup ", t.id), name) }

// Assign is the same for an assignment.
func (t Traced) Assign(name string) { t.print(fmt.Sprint("assign ", t.id), name) }

func (t Traced) derive(verb string, names []string) Traced {
	*t.made++
	t.print(fmt.Sprintf("%s %d %d", verb, *t.made, t.id), names...)
	return Traced{t.out, t.made, *t.made}
}

func (t Traced) print(line string, names ...string) {
	for _, name := range names {
		// Quoting escapes all white space but the plain one, which would split the name too.
		line += " " + strings.ReplaceAll(strconv.Quote(name), " ", `\x20`)
	}
	fmt.Fprintln(t.out, line)
}
