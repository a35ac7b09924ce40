// Design: chained-hash. A hash table for each scope, with a pointer to the scope around it.
//
// This is what the books teach. It needs nothing else from your interpreter, and it allows
// everything: assignment, recursion, eval, and names that are defined after a closure was made.
// The outermost scope, NewEnv(), holds the globals.
//
// Its price is a new map for each call, and a search of one map after another for each variable.

package main

// Value is your type of value. Here nil means "not bound", so give your language's nil an object.
type Value = any

// Env is one scope.
type Env struct {
	table  map[string]Value
	parent *Env
}

// NewEnv makes the outermost scope.
func NewEnv() *Env {
	return &Env{table: map[string]Value{}}
}

// Enter starts the scope of a call or a block, with its parameters bound.
func (env *Env) Enter(names []string, values []Value) *Env {
	scope := &Env{table: map[string]Value{}, parent: env}
	for i, name := range names {
		scope.Define(name, values[i])
	}
	return scope
}

// Define binds a name in this scope.
func (env *Env) Define(name string, value Value) {
	env.table[name] = value
}

// Get returns nil if the name is not bound.
func (env *Env) Get(name string) Value {
	for scope := env; scope != nil; scope = scope.parent {
		if value, ok := scope.table[name]; ok {
			return value
		}
	}
	return nil
}

// Assign returns false if the name is not bound.
func (env *Env) Assign(name string, value Value) bool {
	for scope := env; scope != nil; scope = scope.parent {
		if _, ok := scope.table[name]; ok {
			scope.table[name] = value
			return true
		}
	}
	return false
}

// Close returns what a closure keeps. Each of its calls enters a scope inside that.
func (env *Env) Close() *Env {
	return env
}
