// Design: chained-vector. The names and values of each scope side by side, and the scope around it.
//
// Most scopes are so small that one short slice is cheaper than a map.
//
// What you must build besides: keep the globals in a map, and look there when Get returns nil or
// Assign returns false. Assignment, recursion, eval and late definitions all work as with maps.
//
// What it cannot do: a scope with dozens of names is slow to search.

package main

// Value is your type of value. Here nil means "not bound", so give your language's nil an object.
type Value = any

type binding struct {
	name  string
	value Value
}

// Env is one scope.
type Env struct {
	bindings []binding
	parent   *Env
}

// NewEnv makes an empty scope with none around it.
func NewEnv() *Env {
	return &Env{}
}

// Enter starts the scope of a call or a block, with its parameters bound.
func (env *Env) Enter(names []string, values []Value) *Env {
	bindings := make([]binding, len(names))
	for i, name := range names {
		bindings[i] = binding{name, values[i]}
	}
	return &Env{bindings: bindings, parent: env}
}

// Define binds a name in this scope. It hides an earlier one, since a search starts at the end.
func (env *Env) Define(name string, value Value) {
	env.bindings = append(env.bindings, binding{name, value})
}

// Get returns nil if the name is not bound.
func (env *Env) Get(name string) Value {
	if found := env.find(name); found != nil {
		return found.value
	}
	return nil
}

// Assign returns false if the name is not bound.
func (env *Env) Assign(name string, value Value) bool {
	found := env.find(name)
	if found != nil {
		found.value = value
	}
	return found != nil
}

// Close returns what a closure keeps. Each of its calls enters a scope inside that.
func (env *Env) Close() *Env {
	return env
}

func (env *Env) find(name string) *binding {
	for scope := env; scope != nil; scope = scope.parent {
		for i := len(scope.bindings) - 1; i >= 0; i-- {
			if scope.bindings[i].name == name {
				return &scope.bindings[i]
			}
		}
	}
	return nil
}
