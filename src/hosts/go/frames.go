// Design: frames. An array of values for each scope, with a pointer to the scope around it.
//
// What you must build besides is a resolver: one pass over the syntax tree, before the program runs.
//   - It numbers the variables of each scope from 0, parameters first, and stores their count in
//     the node of the function or block.
//   - It stores an Address in each node that uses a local variable. Store it in the node itself: a
//     side table, as in Crafting Interpreters, costs a hash lookup for each use and loses most of
//     the saving.
//   - A name that it finds in no scope is a global. Keep those in a map.
//
// For recursion and late definitions, number all the names of a scope before you resolve its body.
//
// What it cannot do: bind a local name that the resolver did not see, as eval or a run-time macro
// can.

package main

// Value is your type of value. A variable holds nil until it is defined.
type Value = any

// Address says where a variable is, seen from one of its uses.
type Address struct {
	Depth int // How many scopes lie between the use and the definition.
	Index int // The variable's number in its scope.
}

// Env is one scope.
type Env struct {
	values []Value
	parent *Env
}

// NewEnv makes an empty scope with none around it.
func NewEnv() *Env {
	return &Env{}
}

// Enter starts a scope of size variables, of which the first are the parameters.
func (env *Env) Enter(size int, arguments []Value) *Env {
	values := make([]Value, size)
	copy(values, arguments)
	return &Env{values: values, parent: env}
}

// Define gives a variable of this scope its first value.
func (env *Env) Define(address Address, value Value) {
	env.values[address.Index] = value
}

// Get reads a variable.
func (env *Env) Get(address Address) Value {
	return *env.place(address)
}

// Assign changes a variable.
func (env *Env) Assign(address Address, value Value) {
	*env.place(address) = value
}

// Close returns what a closure keeps. Each of its calls enters a scope inside that.
func (env *Env) Close() *Env {
	return env
}

func (env *Env) place(address Address) *Value {
	scope := env
	for depth := address.Depth; depth > 0; depth-- {
		scope = scope.parent
	}
	return &scope.values[address.Index]
}
