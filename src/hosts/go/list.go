// Design: list. A node for each variable, which points to the variable defined before it.
//
// What you must build besides:
//   - Keep the globals in a map, and look there when Get returns nil or Assign returns false.
//   - Define returns a new environment, so pass that on to the statements that follow.
//   - A local function that calls itself must be bound first and filled in afterwards:
//     env = env.Define(name, Null), and then env.Assign(name, &Closure{code, env.Close()}).
//
// What it cannot do: a closure does not see a local name that is defined after the closure was
// made. If your language allows that, define all the names of a block at its start, and assign
// them later.

package main

// Value is your type of value. Here nil means "not bound", so give your language's nil an object.
type Value = any

// Env is the newest variable.
type Env struct {
	name  string
	value Value
	older *Env
}

// NewEnv returns the empty list.
func NewEnv() *Env {
	return nil
}

// Enter starts the scope of a call or a block, with its parameters bound.
func (env *Env) Enter(names []string, values []Value) *Env {
	for i, name := range names {
		env = env.Define(name, values[i])
	}
	return env
}

// Define returns an environment with one more variable, and leaves this one as it is.
func (env *Env) Define(name string, value Value) *Env {
	return &Env{name: name, value: value, older: env}
}

// Get returns nil if the name is not bound.
func (env *Env) Get(name string) Value {
	if node := env.find(name); node != nil {
		return node.value
	}
	return nil
}

// Assign returns false if the name is not bound.
func (env *Env) Assign(name string, value Value) bool {
	node := env.find(name)
	if node != nil {
		node.value = value
	}
	return node != nil
}

// Close returns what a closure keeps. Each of its calls enters a scope inside that.
func (env *Env) Close() *Env {
	return env
}

func (env *Env) find(name string) *Env {
	node := env
	for node != nil && node.name != name {
		node = node.older
	}
	return node
}
