// Writes a trace for envbench pick. Give each environment a Traced, and tell it what happens.

package main

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
)

// Traced is an environment as the trace knows it.
type Traced struct {
	out  *bufio.Writer
	lock *sync.Mutex
	made *int64
	id   int64
}

// StartTrace returns the outermost scope, and a function that you must call at the end of the run.
func StartTrace(file io.Writer) (outermost Traced, finish func() error) {
	out := bufio.NewWriter(file)
	fmt.Fprint(out, "envtrace 3\nnew 0\n")
	lock := new(sync.Mutex)
	return Traced{out: out, lock: lock, made: new(int64)}, func() error {
		lock.Lock()
		defer lock.Unlock()
		return out.Flush()
	}
}

// Scope makes a scope inside this one.
func (t Traced) Scope() Traced { return t.derive("scope", nil) }

// Capture makes a closure with these free variables.
func (t Traced) Capture(free ...string) Traced { return t.derive("capture", free) }

// Add binds names in this scope.
func (t Traced) Add(names ...string) { t.print(fmt.Sprint("add ", t.id), names...) }

// Lookup is called once for each read, on the scope that the code is running in.
func (t Traced) Lookup(name string) { t.print(fmt.Sprint("lookup ", t.id), name) }

// Assign is the same for an assignment.
func (t Traced) Assign(name string) { t.print(fmt.Sprint("assign ", t.id), name) }

func (t Traced) derive(verb string, names []string) Traced {
	id := atomic.AddInt64(t.made, 1)
	t.print(fmt.Sprintf("%s %d %d", verb, id, t.id), names...)
	return Traced{t.out, t.lock, t.made, id}
}

func (t Traced) print(line string, names ...string) {
	for _, name := range names {
		// Quoting escapes all white space but the plain one, which would split the name too.
		line += " " + strings.ReplaceAll(strconv.Quote(name), " ", `\x20`)
	}
	t.lock.Lock()
	defer t.lock.Unlock()
	fmt.Fprintln(t.out, line)
}
