package main

// Value is your type of value.
type Value = interface{}

type variable struct {
	value Value
	isSet bool
}

// Address says where a variable is, seen from one of its uses.
type Address struct {
	depth, index int
	outer        *Address // Where to go on from there while it is unset. A global has none.
}

// Scope is what the resolver knows of a function, a block or the top level.
type Scope struct {
	parent      *Scope
	own         map[string]*Address
	arity, size int
}

// NewScope makes the scope of the top level.
func NewScope() *Scope { return &Scope{own: map[string]*Address{}} }

// Function makes the scope of a function inside this scope.
func (scope *Scope) Function(parameters ...string) *Scope {
	inner := &Scope{parent: scope, own: map[string]*Address{}, arity: len(parameters)}
	for _, name := range parameters {
		inner.add(name)
	}
	return inner
}

// Block makes the scope of a block, which may start with some names bound.
func (scope *Scope) Block(names ...string) *Scope { return scope.Function(names...) }

// Declare gives a name a place in this scope, unless it has one.
func (scope *Scope) Declare(name string) *Address {
	if scope.own[name] == nil {
		scope.add(name)
	}
	return scope.own[name]
}

// Resolve is for a read or an assignment.
func (scope *Scope) Resolve(name string) *Address {
	depth := 0
	for ; scope.parent != nil && scope.own[name] == nil; depth++ {
		scope = scope.parent
	}
	address := *scope.Declare(name)
	address.depth = depth
	return &address
}

func (scope *Scope) add(name string) {
	address := &Address{index: scope.size}
	if scope.parent != nil {
		address.outer = scope.Resolve(name)
	}
	scope.own[name], scope.size = address, scope.size+1
}

// Env is one scope as the program runs.
type Env = *frame

type frame struct {
	variables []variable
	parent    *frame
}

// NewEnv makes the top level.
func NewEnv() Env { return &frame{} }

// Enter starts the scope of a call or a block, with its parameters bound.
func (env *frame) Enter(scope *Scope, values []Value) Env {
	variables := make([]variable, scope.size)
	for i := 0; i < scope.arity && i < len(values); i++ {
		variables[i] = variable{values[i], true}
	}
	return &frame{variables, env}
}

// Define gives a variable of this scope its value.
func (env *frame) Define(address *Address, value Value) {
	place := env.place(address)
	place.value, place.isSet = value, true
}

// HasOwn tells whether this very scope has the name yet.
func (env *frame) HasOwn(scope *Scope, name string) bool {
	return scope.own[name] != nil && env.place(scope.own[name]).isSet
}

// Get also tells whether the name is bound.
func (env *frame) Get(address *Address) (Value, bool) {
	place := env.find(address)
	return place.value, place.isSet
}

// Assign returns false if the name is not bound.
func (env *frame) Assign(address *Address, value Value) bool {
	place := env.find(address)
	if place.isSet {
		place.value = value
	}
	return place.isSet
}

// Close returns what a closure keeps. Each of its calls enters a scope inside that.
func (env *frame) Close(function *Scope) Env { return env }

// Variables lists the variables that this very scope has so far.
func (env *frame) Variables(scope *Scope) map[string]Value {
	found := map[string]Value{}
	for name, address := range scope.own {
		if place := env.place(address); place.isSet {
			found[name] = place.value
		}
	}
	return found
}

func (env *frame) place(address *Address) *variable {
	for address.index >= len(env.variables) { // The top level grows as its globals are used.
		env.variables = append(env.variables, variable{})
	}
	return &env.variables[address.index]
}

// find returns the first place that is set, or else the global's.
func (env *frame) find(address *Address) *variable {
	for ; ; address = address.outer {
		for depth := address.depth; depth > 0; depth-- {
			env = env.parent
		}
		if place := env.place(address); place.isSet || address.outer == nil {
			return place
		}
	}
}
