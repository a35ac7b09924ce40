// Design: flat. One array for each call. A closure copies only the variables that it uses.
//
// What you must build besides is a resolver: one pass over the syntax tree, before the program runs.
//   - For each function it lists the captures: the outer local variables that the function, or one
//     inside it, uses. It stores their indices in the function's node.
//   - It numbers each function's variables from 0: captures, then parameters, then those of all its
//     blocks. A block enters no scope of its own, and only defines its variables.
//   - It stores an Address in each node that uses a local variable. Keep the globals in a map.
//   - A captured variable must be in a cell if it is ever assigned, or is captured before it has
//     its value, as a recursive function is. Define it when its scope starts, and assign it later.
//     For a parameter, that is env.Define(address, env[address.Index]).
//
// What it cannot do: use a local name that the resolver did not see, as eval or a run-time macro
// can. Each call copies the captures, so a function with dozens of them is better off with frames.

package main

// Value is your type of value. A variable holds nil until it is defined.
type Value = any

// Address says where a variable is in the array of its call.
type Address struct {
	Index  int
	InCell bool
}

// A cell embeds its value, so that it is itself a Value whatever methods your interface has.
type cell struct{ Value }

// Env holds values and cells.
type Env []Value

// NewEnv returns an environment with no variables.
func NewEnv() Env {
	return nil
}

// Enter starts a call with size variables in all, from what its closure keeps and its arguments.
func (env Env) Enter(size int, arguments []Value) Env {
	call := make(Env, size)
	copy(call, env)
	copy(call[len(env):], arguments)
	return call
}

// Define gives a variable its first value.
func (env Env) Define(address Address, value Value) {
	if address.InCell {
		value = &cell{value}
	}
	env[address.Index] = value
}

// Get reads a variable.
func (env Env) Get(address Address) Value {
	return *env.place(address)
}

// Assign changes a variable.
func (env Env) Assign(address Address, value Value) {
	*env.place(address) = value
}

// Close returns what a closure keeps. A cell is copied as a pointer, so both sides see assignments.
func (env Env) Close(captures []int) Env {
	kept := make(Env, len(captures))
	for i, index := range captures {
		kept[i] = env[index]
	}
	return kept
}

func (env Env) place(address Address) *Value {
	if address.InCell {
		return &env[address.Index].(*cell).Value
	}
	return &env[address.Index]
}
