package main

// Value is your type of value.
type Value = interface{}

type variable struct {
	value Value
	isSet bool
	cell  *variable // A variable that closures capture lives there, so that they share it.
}

// Address says where a variable is in the array of a call, or among the globals.
type Address struct {
	scope   *Scope
	index   int
	inCell  bool
	outer   *Address // Where to go on while it is unset. A global has none.
	outside *Address // A captured variable's address in the function around this one.
}

// Scope is what the resolver knows of a function, a block or the top level.
type Scope struct {
	parent, call        *Scope // A block uses the array of the call around it, unless it is at the top level.
	own                 map[string]*Address
	variables, captures []*Address
	arity, size         int
}

// NewScope makes the scope of the top level.
func NewScope() *Scope { return (*Scope)(nil).inner(nil, false) }

// Function makes the scope of a function inside this scope.
func (scope *Scope) Function(parameters ...string) *Scope { return scope.inner(parameters, false) }

// Block makes the scope of a block, which may start with some names bound.
func (scope *Scope) Block(names ...string) *Scope { return scope.inner(names, scope.parent != nil) }

func (scope *Scope) inner(parameters []string, sharesArray bool) *Scope {
	inner := &Scope{parent: scope, own: map[string]*Address{}, arity: len(parameters)}
	if inner.call = inner; sharesArray {
		inner.call = scope.call
	}
	for _, name := range parameters {
		inner.add(name, inner.top())
	}
	return inner
}

// Declare gives a name a place in this scope, unless it has one.
func (scope *Scope) Declare(name string) *Address {
	if scope.own[name] == nil {
		scope.add(name, scope)
	}
	return scope.own[name]
}

// DeclareHiding declares a name that hides the outer local variables even while it is unset.
func (scope *Scope) DeclareHiding(name string) *Address {
	if scope.own[name] == nil {
		scope.add(name, scope.top())
	}
	return scope.own[name]
}

// Resolve is for a read or an assignment.
func (scope *Scope) Resolve(name string) *Address {
	owner := scope
	for owner.parent != nil && owner.own[name] == nil {
		owner = owner.parent
	}
	return scope.call.reach(owner.Declare(name))
}

func (scope *Scope) top() *Scope {
	for scope.parent != nil {
		scope = scope.parent
	}
	return scope
}

func (scope *Scope) add(name string, fallback *Scope) {
	var outer *Address
	if scope.parent != nil {
		outer = fallback.Resolve(name)
	}
	scope.own[name] = scope.place(&scope.variables, outer)
}

func (scope *Scope) place(list *[]*Address, outer *Address) *Address {
	address := &Address{scope: scope, index: scope.call.size, outer: outer}
	scope.call.size, *list = scope.call.size+1, append(*list, address)
	return address
}

// reach returns a variable's address in this call. The functions on the way capture it, and its outer ones.
func (scope *Scope) reach(address *Address) *Address {
	if address.outer == nil || address.scope.call == scope {
		return address
	}
	outside := scope.parent.call.reach(address)
	for _, known := range scope.captures {
		if known.outside == outside {
			return known
		}
	}
	inside := scope.place(&scope.captures, scope.reach(outside.outer))
	inside.outside, inside.inCell, outside.inCell = outside, true, true
	return inside
}

// Env is the array of a call, or what a closure keeps.
type Env struct {
	array   []variable
	globals *[]variable
}

// NewEnv makes the top level.
func NewEnv() Env { return Env{globals: new([]variable)} }

// Enter starts a call from what its closure keeps, or a block in the array of its call.
func (env Env) Enter(scope *Scope, values []Value) Env {
	call := env
	if scope.call == scope {
		call.array = make([]variable, scope.size)
		for i, inside := range scope.captures {
			call.array[inside.index] = env.array[i]
		}
	}
	for i, address := range scope.variables {
		if call.array[address.index] = (variable{}); address.inCell {
			call.array[address.index].cell = &variable{}
		}
		if i < scope.arity && i < len(values) {
			call.Define(address, values[i])
		}
	}
	return call
}

// Define gives a variable of this scope its value.
func (env Env) Define(address *Address, value Value) {
	place := env.place(address)
	place.value, place.isSet = value, true
}

// HasOwn tells whether this very scope has the name yet.
func (env Env) HasOwn(scope *Scope, name string) bool {
	return scope.own[name] != nil && env.place(scope.own[name]).isSet
}

// Get also tells whether the name is bound.
func (env Env) Get(address *Address) (Value, bool) {
	place := env.find(address)
	return place.value, place.isSet
}

// Assign returns false if the name is not bound.
func (env Env) Assign(address *Address, value Value) bool {
	place := env.find(address)
	if place.isSet {
		place.value = value
	}
	return place.isSet
}

// Close returns what a closure keeps: the cells of the outer variables that it uses.
func (env Env) Close(function *Scope) Env {
	kept := make([]variable, len(function.captures))
	for i, inside := range function.captures {
		kept[i] = env.array[inside.outside.index]
	}
	return Env{kept, env.globals}
}

// Variables lists the variables that this very scope has so far.
func (env Env) Variables(scope *Scope) map[string]Value {
	found := map[string]Value{}
	for name, address := range scope.own {
		if place := env.place(address); place.isSet {
			found[name] = place.value
		}
	}
	return found
}

func (env Env) place(address *Address) *variable {
	if address.outer == nil {
		for address.index >= len(*env.globals) {
			*env.globals = append(*env.globals, variable{})
		}
		return &(*env.globals)[address.index]
	} else if address.inCell {
		return env.array[address.index].cell
	}
	return &env.array[address.index]
}

func (env Env) find(address *Address) *variable {
	for address.outer != nil && !env.place(address).isSet {
		address = address.outer
	}
	return env.place(address)
}
