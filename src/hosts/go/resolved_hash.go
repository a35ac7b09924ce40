package main

// Value is your type of value.
type Value = interface{}

// Address stands for the syntax node of a variable.
type Address struct{ name string }

// Scope is what the resolver knows of a function, a block or the top level.
type Scope struct {
	parent     *Scope
	parameters []string
	names      map[string]bool
}

// The side table of depths: how many scopes lie between each use of a local variable and its definition.
var depths = map[*Address]int{}

// NewScope makes the scope of the top level.
func NewScope() *Scope { return &Scope{names: map[string]bool{}} }

// Function makes the scope of a function inside this scope.
func (scope *Scope) Function(parameters ...string) *Scope {
	inner := &Scope{scope, parameters, map[string]bool{}}
	for _, name := range parameters {
		inner.names[name] = true
	}
	return inner
}

// Block makes the scope of a block, which may start with some names bound.
func (scope *Scope) Block(names ...string) *Scope { return scope.Function(names...) }

// Declare puts a name in this scope, for the uses that are resolved from now on.
func (scope *Scope) Declare(name string) *Address {
	scope.names[name] = true
	return scope.Resolve(name)
}

// Resolve is for a read or an assignment.
func (scope *Scope) Resolve(name string) *Address {
	use, depth := &Address{name: name}, 0
	for ; scope.parent != nil && !scope.names[name]; depth++ {
		scope = scope.parent
	}
	if scope.parent != nil {
		depths[use] = depth
	}
	return use
}

// Env is one scope as the program runs.
type Env = *tables

type tables struct {
	table, globals map[string]Value
	parent         *tables
}

// NewEnv makes the top level.
func NewEnv() Env {
	globals := map[string]Value{}
	return &tables{globals, globals, nil}
}

// Enter starts the scope of a call or a block, with its parameters bound.
func (env *tables) Enter(scope *Scope, values []Value) Env {
	inner := &tables{map[string]Value{}, env.globals, env}
	for i := 0; i < len(scope.parameters) && i < len(values); i++ {
		inner.table[scope.parameters[i]] = values[i]
	}
	return inner
}

// Define binds a name in this scope, or gives it a new value there.
func (env *tables) Define(use *Address, value Value) { env.table[use.name] = value }

// HasOwn tells whether this very scope has the name.
func (env *tables) HasOwn(scope *Scope, name string) bool {
	_, ok := env.table[name]
	return ok
}

// Get also tells whether the name is bound.
func (env *tables) Get(use *Address) (Value, bool) {
	value, ok := env.tableOf(use)[use.name]
	return value, ok
}

// Assign returns false if the name is not bound.
func (env *tables) Assign(use *Address, value Value) bool {
	table := env.tableOf(use)
	_, ok := table[use.name]
	if ok {
		table[use.name] = value
	}
	return ok
}

// Close returns what a closure keeps. Each of its calls enters a scope inside that.
func (env *tables) Close(function *Scope) Env { return env }

// Variables lists the variables of this very scope.
func (env *tables) Variables(scope *Scope) map[string]Value {
	found := map[string]Value{}
	for name, value := range env.table {
		found[name] = value
	}
	return found
}

func (env *tables) tableOf(use *Address) map[string]Value {
	depth, isLocal := depths[use]
	if !isLocal {
		return env.globals
	}
	for ; depth > 0; depth-- {
		env = env.parent
	}
	return env.table
}
