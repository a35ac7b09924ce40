// Replays a trace on one environment. envbench's src/hosts/program.rs describes the arguments.
// Every name here starts with "replay", since the author's file is in the same package.

package main

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"
)

const (
	replayGet = iota
	replayGetGlobal
	replayEnter
	replayMakeClosure
	replayDefine
	replayDefineGlobal
	replayNothing
	replayAssign
	replayExtend
	replayScope
)

// A replayValue embeds Value, so that it is one whatever methods the author's interface has.
type replayValue struct {
	Value
	number int32
}

// A replaySite is what the syntax tree would hold for one operation.
type replaySite struct {
	kind    int
	key     replayKey
	name    string
	shape   replayShape
	values  []Value
	numbers []int
}

type replayStep struct{ site, to, from int32 }

type replayer struct {
	sites  []replaySite
	steps  []replayStep
	envs   []replayEnv
	table  map[string]Value
	misses int // Counting them keeps the compiler from removing the lookups.
}

// This file may be built as part of a module that predates generics, so it uses none.
func replayCheck(err error) {
	if err != nil {
		panic(err)
	}
}

func replayNumber(word string) int {
	number, err := strconv.Atoi(word)
	replayCheck(err)
	return number
}

func replayRead(path string) []byte {
	bytes, err := os.ReadFile(path)
	replayCheck(err)
	return bytes
}

func replayReadSite(line string) replaySite {
	fields := strings.Split(line, "\t")
	isSpace := func(c rune) bool { return c == ' ' }
	names := strings.FieldsFunc(fields[2], isSpace)
	site := replaySite{kind: replayNumber(fields[0])}
	for _, word := range strings.FieldsFunc(fields[1], isSpace) {
		site.numbers = append(site.numbers, replayNumber(word))
	}
	for range names {
		site.name, site.values = names[0], append(site.values, &replayValue{})
	}
	switch site.kind {
	case replayGet, replayDefine, replayAssign, replayExtend:
		site.key = replayKeyOf(site.kind, names, site.numbers)
	case replayEnter, replayMakeClosure, replayScope:
		site.shape = replayShapeOf(site.kind, names, site.numbers)
	}
	return site
}

func (r *replayer) reset() {
	root := NewEnv()
	for i := range r.envs {
		r.envs[i] = root
	}
	r.table = map[string]Value{}
}

func (r *replayer) run(steps []replayStep) (found Value) {
	for _, step := range steps {
		site, env := &r.sites[step.site], r.envs[step.from]
		switch site.kind {
		case replayGet:
			if found = replayFind(env, site); found == nil {
				if found = r.table[site.name]; found == nil {
					r.misses++
				}
			}
		case replayGetGlobal:
			if found = r.table[site.name]; found == nil {
				r.misses++
			}
		case replayEnter:
			r.envs[step.to] = env.Enter(site.shape, site.values)
		case replayMakeClosure:
			r.envs[step.to] = replayClose(env, site)
		case replayDefine:
			env.Define(site.key, site.values[0])
		case replayAssign:
			replayStore(env, site)
		case replayExtend:
			r.envs[step.to] = replayExtended(env, site)
		case replayDefineGlobal:
			r.table[site.name] = site.values[0]
		default:
			r.misses++
		}
	}
	return found
}

func (r *replayer) check(path string) {
	file, err := os.Create(path)
	replayCheck(err)
	answers := bufio.NewWriter(file)
	defer answers.Flush()
	r.reset()
	var number int32
	for i, step := range r.steps {
		if site := &r.sites[step.site]; site.kind > replayGetGlobal {
			site.values = make([]Value, len(site.values))
			for j := range site.values {
				number++
				site.values[j] = &replayValue{number: number}
			}
		}
		var answer int32
		switch found := interface{}(r.run(r.steps[i : i+1])).(type) {
		case nil:
		case *replayValue:
			answer = found.number
		default:
			answer = -1
		}
		replayCheck(binary.Write(answers, binary.LittleEndian, answer))
	}
}

func (r *replayer) serve() {
	// The collector keeps idle cores busy, so with more of them it would take more CPU time for the same work.
	runtime.GOMAXPROCS(1)
	var before, after runtime.MemStats
	for requests := bufio.NewScanner(os.Stdin); requests.Scan(); {
		least := time.Duration(replayNumber(requests.Text()))
		runtime.ReadMemStats(&before)
		start, passes := replayCPUTime(), uint64(0)
		for passes == 0 || replayCPUTime()-start < least {
			r.reset()
			r.run(r.steps)
			passes++
		}
		elapsed := uint64(replayCPUTime() - start)
		runtime.ReadMemStats(&after)
		fmt.Printf("\nenvbench-time %d %d\n", elapsed/passes, (after.TotalAlloc-before.TotalAlloc)/passes)
	}
}

func replayMain() {
	r := replayer{envs: make([]replayEnv, replayNumber(os.Args[2]))}
	for _, line := range strings.Split(strings.TrimSuffix(string(replayRead(os.Args[3])), "\n"), "\n") {
		r.sites = append(r.sites, replayReadSite(line))
	}
	bytes := replayRead(os.Args[4])
	r.steps = make([]replayStep, len(bytes)/12)
	for i := range r.steps {
		number := func(field int) int32 { return int32(binary.LittleEndian.Uint32(bytes[12*i+4*field:])) }
		r.steps[i] = replayStep{number(0), number(1), number(2)}
	}
	if len(os.Args) > 5 {
		r.check(os.Args[5])
	} else {
		r.serve()
	}
}
