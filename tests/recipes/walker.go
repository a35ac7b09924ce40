// examples/tree_walker.py in Go, with the argument runs or written. The language's nil is Go's.

package main

import (
	"bufio"
	"fmt"
	"os"
	"strconv"
	"strings"
)

var asItRuns = os.Args[1] == "runs"

// A form is a word, or else a list.
type form struct {
	word  string
	parts []form
}

type code func(Env) Value
type procedure func([]Value) Value
type programError string

func read(tokens *[]string) (forms []form) {
	for len(*tokens) > 0 {
		token := (*tokens)[0]
		if *tokens = (*tokens)[1:]; token == ")" {
			break
		} else if token == "(" {
			forms = append(forms, form{parts: read(tokens)})
		} else {
			forms = append(forms, form{word: token})
		}
	}
	return forms
}

func (f form) head() string {
	if len(f.parts) == 0 {
		return ""
	}
	return f.parts[0].word
}

func declareDefinitions(forms []form, scope *Scope) {
	for _, f := range forms {
		if f.head() == "def" {
			scope.Declare(f.parts[1].word)
		}
		if f.head() != "fn" && f.head() != "block" {
			declareDefinitions(f.parts, scope)
		}
	}
}

func each(forms []form, scope *Scope) (codes []code) {
	for _, f := range forms {
		codes = append(codes, compile(f, scope))
	}
	return codes
}

func sequence(forms []form, scope *Scope, isBody bool) code {
	if isBody && asItRuns {
		declareDefinitions(forms, scope)
	}
	codes := each(forms, scope)
	return func(env Env) (value Value) {
		for _, run := range codes {
			value = run(env)
		}
		return value
	}
}

func require(holds bool, message string) Value {
	if !holds {
		panic(programError(message))
	}
	return nil
}

// compile resolves a form, and returns the code that runs it.
func compile(f form, scope *Scope) code {
	if number, err := strconv.Atoi(f.word); err == nil {
		return func(Env) Value { return number }
	} else if f.word == "nil" {
		return func(Env) Value { return nil }
	} else if f.word != "" {
		address := scope.Resolve(f.word)
		return func(env Env) Value {
			value, ok := env.Get(address)
			require(ok, f.word+" is unbound")
			return value
		}
	}
	switch rest := f.parts[1:]; f.head() {
	case "fn":
		var names []string
		for _, name := range rest[0].parts {
			names = append(names, name.word)
		}
		inner := scope.Function(names...)
		body := sequence(rest[1:], inner, true)
		return func(env Env) Value {
			closed := env.Close(inner)
			return procedure(func(values []Value) Value { return body(closed.Enter(inner, values)) })
		}
	case "block":
		inner := scope.Block()
		body := sequence(rest, inner, true)
		return func(env Env) Value { return body(env.Enter(inner, nil)) }
	case "def":
		first, then := rest[1], form{word: "nil"}
		if !asItRuns && first.head() == "fn" {
			first, then = then, form{parts: []form{{word: "set"}, rest[0], first}}
		}
		value := compile(first, scope)
		if !asItRuns {
			scope.DeclareHiding(rest[0].word) // Only for flat.
		}
		address := scope.Declare(rest[0].word)
		fill := compile(then, scope)
		return func(env Env) Value {
			env.Define(address, value(env))
			return fill(env)
		}
	case "set":
		value, address := compile(rest[1], scope), scope.Resolve(rest[0].word)
		return func(env Env) Value { return require(env.Assign(address, value(env)), rest[0].word+" is unbound") }
	case "own":
		return func(env Env) Value { return truth(env.HasOwn(scope, rest[0].word)) }
	case "locals":
		return func(env Env) Value {
			sum := 0
			for _, value := range env.Variables(scope) {
				number, _ := value.(int)
				sum += number
			}
			return sum
		}
	case "twice":
		body := sequence(rest, scope, false)
		return func(Env) Value {
			body(NewEnv())
			return body(NewEnv())
		}
	case "if":
		codes := each(rest, scope)
		return func(env Env) Value {
			if test := codes[0](env); test == nil || test == 0 {
				return codes[2](env)
			}
			return codes[1](env)
		}
	case "repeat":
		count, body := compile(rest[0], scope), sequence(rest[1:], scope, false)
		return func(env Env) Value {
			for turn := number(count(env)); turn > 0; turn-- {
				body(env)
			}
			return nil
		}
	}
	codes := each(f.parts, scope)
	return func(env Env) Value {
		var values []Value
		for _, run := range codes {
			values = append(values, run(env))
		}
		callee, ok := values[0].(procedure)
		require(ok, "not a function")
		return callee(values[1:])
	}
}

func truth(holds bool) Value { return map[bool]int{true: 1}[holds] }

func number(value Value) int {
	number, ok := value.(int)
	require(ok, "not a number")
	return number
}

func show(value Value) Value {
	switch value.(type) {
	case nil:
		fmt.Println("nil")
	case int:
		fmt.Println(value)
	default:
		fmt.Println("function")
	}
	return value
}

func run(f form, top *Scope, env Env) {
	defer func() {
		if message := recover(); message != nil {
			fmt.Println(message)
		}
	}()
	show(compile(f, top)(env))
}

func main() {
	input := bufio.NewScanner(os.Stdin)
	for input.Buffer(nil, 1<<24); input.Scan(); {
		top, env := NewScope(), NewEnv()
		env.Define(top.Declare("+"), procedure(func(v []Value) Value { return number(v[0]) + number(v[1]) }))
		env.Define(top.Declare("<"), procedure(func(v []Value) Value { return truth(number(v[0]) < number(v[1])) }))
		env.Define(top.Declare("show"), procedure(func(v []Value) Value { return show(v[0]) }))
		tokens := strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(input.Text()))
		for _, f := range read(&tokens) {
			run(f, top, env)
		}
	}
}
