package main

// Value is your type of value.
type Value = interface{}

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

// Variables lists the variables of this very scope.
func (env *Env) Variables() map[string]Value {
	found := map[string]Value{}
	for name, value := range env.table {
		found[name] = value
	}
	return found
}
