package main

// Value is your type of value.
type Value = interface{}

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

// Variables lists the variables of this very scope.
func (env *Env) Variables() map[string]Value {
	found := map[string]Value{}
	for name, place := range env.globals {
		found[name] = *place
	}
	for _, bound := range env.bindings {
		found[bound.name] = bound.value
	}
	return found
}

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
