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
)

const (
	replayGet = iota
	replayEnter
	replayDefine
	replayMakeClosure
	replayAssign
	replayExtend
	replayNothing
	replayScope
)

// A replayValue embeds Value, so that it is one whatever methods the author's interface has.
type replayValue struct {
	Value
	number int32
}

// A replaySite is what the syntax tree would hold for one operation.
type replaySite struct {
	kind   int
	key    replayKey
	shape  replayShape
	values []Value
}

type replayStep struct{ site, to, from int32 }

type replayer struct {
	sites  []replaySite
	steps  []replayStep
	envs   []replayEnv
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
	site, numbers := replaySite{kind: replayNumber(fields[0])}, []int{}
	for _, word := range strings.FieldsFunc(fields[1], isSpace) {
		numbers = append(numbers, replayNumber(word))
	}
	for range names {
		site.values = append(site.values, &replayValue{})
	}
	switch site.kind {
	case replayGet, replayDefine, replayAssign, replayExtend:
		site.key = replayKeyOf(site.kind, names, numbers)
	case replayEnter, replayMakeClosure, replayScope:
		site.shape = replayShapeOf(site.kind, names, numbers)
	}
	return site
}

// replayFirst takes what Get returns, whether or not that also says if the name is bound.
func replayFirst(value Value, _ ...bool) Value { return value }

func (r *replayer) reset() {
	root := NewEnv()
	for i := range r.envs {
		r.envs[i] = root
	}
}

func (r *replayer) run(steps []replayStep) (found Value) {
	for _, step := range steps {
		site, env := &r.sites[step.site], r.envs[step.from]
		switch site.kind {
		case replayGet:
			if found = replayFirst(env.Get(site.key)); found == nil {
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
		if site := &r.sites[step.site]; site.kind != replayGet {
			site.values = make([]Value, len(site.values))
			for j := range site.values {
				number++
				site.values[j] = &replayValue{number: number}
			}
		}
		var answer int32
		if found, ok := interface{}(r.run(r.steps[i : i+1])).(*replayValue); ok {
			answer = found.number
		}
		replayCheck(binary.Write(answers, binary.LittleEndian, answer))
	}
}

func (r *replayer) serve() {
	// The collector keeps idle cores busy, so with more of them it would take more CPU time for the same work.
	runtime.GOMAXPROCS(1)
	var before, after runtime.MemStats
	for requests := bufio.NewScanner(os.Stdin); requests.Scan(); {
		runtime.ReadMemStats(&before)
		start := replayCPUTime()
		for passes := replayNumber(requests.Text()); passes > 0; passes-- {
			r.reset()
			r.run(r.steps)
		}
		elapsed := replayCPUTime() - start
		runtime.ReadMemStats(&after)
		fmt.Printf("\nenvbench-time %d %d\n", elapsed, after.TotalAlloc-before.TotalAlloc)
	}
}

func replayMain() {
	r := replayer{envs: make([]replayEnv, replayNumber(os.Args[1]))}
	for _, line := range strings.Split(strings.TrimSuffix(string(replayRead(os.Args[2])), "\n"), "\n") {
		r.sites = append(r.sites, replayReadSite(line))
	}
	bytes := replayRead(os.Args[3])
	r.steps = make([]replayStep, len(bytes)/12)
	for i := range r.steps {
		number := func(field int) int32 { return int32(binary.LittleEndian.Uint32(bytes[12*i+4*field:])) }
		r.steps[i] = replayStep{number(0), number(1), number(2)}
	}
	if len(os.Args) > 4 {
		r.check(os.Args[4])
	} else {
		r.serve()
	}
}
