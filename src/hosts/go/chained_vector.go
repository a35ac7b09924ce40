// Design: chained-vector. The names and values of each scope side by side, and the scope around it.
//
// Most scopes are so small that a short array is cheaper than a hash table. It is a drop-in for a chain of tables:
// a use of a name finds the nearest definition that has run by then, even one that ran after the closure was made.
//
// Globals: NewEnv() makes the top level, which holds them in a hash table. Every call and every block must Enter a
// scope, even a block at the top level, or what it defines is global.
//
// Nil is a value like any other: Get says apart whether the name is bound. A spare argument is dropped, a missing
// one leaves its name unbound, and of two parameters with one name the last counts.
//
// What it cannot do: replace a resolver, as Lox has, under which a closure never sees a later definition. It allows
// eval, but has no way to delete a variable, no `with`, and no locks for threads. A scope with dozens of names is
// slow to search.
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

package main

// Value is your type of value.
type Value = any

type binding struct {
	name  string
	value Value
}

// Env is one scope.
type Env struct {
	bindings []binding
	parent   *Env
	globals  map[string]*Value // Only the top level has these.
}

// NewEnv makes the top level.
func NewEnv() *Env { return &Env{globals: map[string]*Value{}} }

// Enter starts the scope of a call or a block, with its parameters bound.
func (env *Env) Enter(names []string, values []Value) *Env {
	if len(values) < len(names) {
		names = names[:len(values)]
	}
	bindings := make([]binding, len(names))
	for i, name := range names {
		bindings[i] = binding{name, values[i]}
	}
	return &Env{bindings: bindings, parent: env}
}

// Define binds a name in this scope, or gives it a new value there.
func (env *Env) Define(name string, value Value) {
	if place := env.own(name); place != nil {
		*place = value
	} else if env.parent == nil {
		global := value
		env.globals[name] = &global
	} else {
		env.bindings = append(env.bindings, binding{name, value})
	}
}

// HasOwn tells whether this very scope has the name.
func (env *Env) HasOwn(name string) bool { return env.own(name) != nil }

// Get also tells whether the name is bound.
func (env *Env) Get(name string) (value Value, ok bool) {
	if place := env.find(name); place != nil {
		return *place, true
	}
	return value, false
}

// Assign returns false if the name is not bound.
func (env *Env) Assign(name string, value Value) bool {
	place := env.find(name)
	if place != nil {
		*place = value
	}
	return place != nil
}

// Close returns what a closure keeps. Each of its calls enters a scope inside that.
func (env *Env) Close() *Env { return env }

func (env *Env) find(name string) (place *Value) {
	for ; env != nil && place == nil; env = env.parent {
		place = env.own(name)
	}
	return place
}

func (env *Env) own(name string) *Value {
	if env.parent == nil {
		return env.globals[name]
	}
	for i := len(env.bindings) - 1; i >= 0; i-- {
		if env.bindings[i].name == name {
			return &env.bindings[i].value
		}
	}
	return nil
}
