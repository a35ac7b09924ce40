// Design: chained-hash. A hash table for each scope, with a pointer to the scope around it.
//
// This is what most books teach. A use of a name finds the nearest definition that has run by then, even one that
// ran after the closure was made. Its price is a new table for each call, and a search of one table after another
// for each variable.
//
// Globals: NewEnv() makes the top level, which holds them. Every call and every block must Enter a scope, even a
// block at the top level, or what it defines is global.
//
// Nil is a value like any other: Get says apart whether the name is bound. A spare argument is dropped, a missing
// one leaves its name unbound, and of two parameters with one name the last counts.
//
// What it cannot do: replace a resolver, as Lox has, under which a closure never sees a later definition. It allows
// eval, but has no way to delete a variable, no `with`, and no locks for threads.
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

package main

// Value is your type of value.
type Value = any

// Env is one scope.
type Env struct {
	table  map[string]Value
	parent *Env
}

// NewEnv makes the top level.
func NewEnv() *Env { return &Env{table: map[string]Value{}} }

// Enter starts the scope of a call or a block, with its parameters bound.
func (env *Env) Enter(names []string, values []Value) *Env {
	scope := &Env{table: map[string]Value{}, parent: env}
	for i := 0; i < len(names) && i < len(values); i++ {
		scope.Define(names[i], values[i])
	}
	return scope
}

// Define binds a name in this scope, or gives it a new value there.
func (env *Env) Define(name string, value Value) { env.table[name] = value }

// HasOwn tells whether this very scope has the name.
func (env *Env) HasOwn(name string) bool {
	_, ok := env.table[name]
	return ok
}

// Get also tells whether the name is bound.
func (env *Env) Get(name string) (value Value, ok bool) {
	for ; env != nil && !ok; env = env.parent {
		value, ok = env.table[name]
	}
	return value, ok
}

// Assign returns false if the name is not bound.
func (env *Env) Assign(name string, value Value) bool {
	for ; env != nil; env = env.parent {
		if env.HasOwn(name) {
			env.Define(name, value)
			return true
		}
	}
	return false
}

// Close returns what a closure keeps. Each of its calls enters a scope inside that.
func (env *Env) Close() *Env { return env }
