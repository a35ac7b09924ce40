package main

// Value is your type of value.
type Value = interface{}

// Env is the first node of a scope.
type Env struct {
	name                string
	value               Value
	next                *Env
	globals             map[string]*Env // Only in the top level, which ends every list.
	isVacant, endsScope bool            // A scope with no name yet has a vacant node.
}

// NewEnv makes the top level.
func NewEnv() *Env { return &Env{globals: map[string]*Env{}} }

// Enter starts the scope of a call or a block, with its parameters bound.
func (env *Env) Enter(names []string, values []Value) *Env {
	if len(names) == 0 || len(values) == 0 {
		return &Env{next: env, isVacant: true, endsScope: true}
	}
	for i := 0; i < len(names) && i < len(values); i++ {
		env = &Env{name: names[i], value: values[i], next: env, endsScope: i == 0}
	}
	return env
}

// Define binds a name in this scope, or gives it a new value there.
func (env *Env) Define(name string, value Value) {
	if node := env.find(name, true); node != nil {
		node.value = value
	} else if env.next == nil {
		env.globals[name] = &Env{value: value}
	} else if env.isVacant {
		env.name, env.value, env.isVacant = name, value, false
	} else {
		// Closures and inner scopes point to the first node, so they see one that goes in behind it.
		env.next, env.endsScope = &Env{name: name, value: value, next: env.next, endsScope: env.endsScope}, false
	}
}

// Extend returns the scope with a name that the closures so far do not see, unless it is global or was there already.
func (env *Env) Extend(name string, value Value) *Env {
	if env.next == nil || env.HasOwn(name) {
		env.Define(name, value)
		return env
	}
	return &Env{name: name, value: value, next: env}
}

// HasOwn tells whether this very scope has the name.
func (env *Env) HasOwn(name string) bool { return env.find(name, true) != nil }

// Get also tells whether the name is bound.
func (env *Env) Get(name string) (value Value, ok bool) {
	if node := env.find(name, false); node != nil {
		return node.value, true
	}
	return value, false
}

// Assign returns false if the name is not bound.
func (env *Env) Assign(name string, value Value) bool {
	node := env.find(name, false)
	if node != nil {
		node.value = value
	}
	return node != nil
}

// Close returns what a closure keeps. Each of its calls enters a scope inside that.
func (env *Env) Close() *Env { return env }

// Variables lists the variables of this very scope.
func (env *Env) Variables() map[string]Value {
	found := map[string]Value{}
	for name, node := range env.globals {
		found[name] = node.value
	}
	for node, isOwn := env, true; isOwn && node.next != nil; node, isOwn = node.next, !node.endsScope {
		if !node.isVacant {
			found[node.name], _ = env.Get(node.name)
		}
	}
	return found
}

func (env *Env) find(name string, onlyOwn bool) *Env {
	for ; env.next != nil; env = env.next {
		if env.name == name && !env.isVacant {
			return env
		} else if onlyOwn && env.endsScope {
			return nil
		}
	}
	return env.globals[name]
}
