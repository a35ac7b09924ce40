// Design: frames. An array of values for each scope, with a pointer to the scope around it.
//
// You must write a resolver: one walk over the syntax tree before it runs, which uses Scope below.
//   - Start from NewScope(), the top level. Wherever your interpreter makes an environment, take
//     scope.Function(parameters) or scope.Block(names), and store that in the node.
//   - Store scope.Declare(name) in each definition, and scope.Resolve(name) in each read and each assignment. Store
//     them in the node itself: a side table loses most of the saving.
//
// When you declare a name decides what programs mean, so follow what you have now.
//   - If you search a chain of tables as the program runs, as Monkey, mal and lis.py do: on making a Scope, first
//     Declare every name that its body may bind. Look inside ifs and loops, but not inside inner scopes. A name is
//     unset until its definition has run, and until then the search goes on outwards, so `let x = x + 1` reads the
//     outer x.
//   - If you have a resolver already, as Lox has: Declare a name where that does, on reaching its definition.
//
// Globals: they are in the top-level Scope, so keep that one for the whole session. To add a built-in, Define it at
// top.Declare(name). Nil is a value like any other: Get says apart whether the name is bound. A spare argument is
// dropped, a missing one leaves its name unbound, and of two parameters with one name the last counts.
//
// What it cannot do: bind a local name that the resolver did not see, as eval, run-time macros and JavaScript's
// `with` can. With those, use list or chained-vector. It has no way to delete a variable, and no locks for threads.
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

package main

// Value is your type of value.
type Value = any

type variable struct {
	value Value
	isSet bool
}

// Address says where a variable is, seen from one of its uses.
type Address struct {
	depth, index int
	outer        *Address // Where to go on from there while it is unset.
	global       *variable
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
	if scope.parent == nil {
		scope.own[name] = &Address{global: &variable{}}
	} else {
		scope.own[name] = &Address{index: scope.size, outer: scope.Resolve(name)}
		scope.size++
	}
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

func (env *frame) place(address *Address) *variable {
	if address.global != nil {
		return address.global
	}
	return &env.variables[address.index]
}

func (env *frame) find(address *Address) *variable {
	for ; address.global == nil; address = address.outer {
		for depth := address.depth; depth > 0; depth-- {
			env = env.parent
		}
		if place := &env.variables[address.index]; place.isSet {
			return place
		}
	}
	return address.global
}
