// Design: flat. One array for each call. A closure copies only the variables that it uses.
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
// A continuation may not resume one call twice, since blocks share its array.
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

package main

// Value is your type of value.
type Value = any

type variable struct {
	value Value
	isSet bool
	cell  *variable // A variable that closures capture lives there, so that they share it.
}

// Address says where a variable is in the array of a call.
type Address struct {
	scope   *Scope
	index   int
	inCell  bool
	outer   *Address // Where to go on while it is unset.
	outside *Address // A captured variable's address in the function around this one.
	global  *variable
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
		inner.add(name)
	}
	return inner
}

// Declare gives a name a place in this scope, unless it has one.
func (scope *Scope) Declare(name string) *Address {
	if scope.own[name] == nil {
		scope.add(name)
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

func (scope *Scope) add(name string) {
	if scope.parent == nil {
		scope.own[name] = &Address{global: &variable{}}
	} else {
		scope.own[name] = scope.place(&scope.variables, scope.Resolve(name))
	}
}

func (scope *Scope) place(list *[]*Address, outer *Address) *Address {
	address := &Address{scope: scope, index: scope.call.size, outer: outer}
	scope.call.size, *list = scope.call.size+1, append(*list, address)
	return address
}

// reach returns a variable's address in this call. The functions on the way capture it, and those that it hides.
func (scope *Scope) reach(address *Address) *Address {
	if address.global != nil || address.scope.call == scope {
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
type Env []variable

// NewEnv makes the top level.
func NewEnv() Env { return nil }

// Enter starts a call from what its closure keeps, or a block in the array of its call.
func (env Env) Enter(scope *Scope, values []Value) Env {
	call := env
	if scope.call == scope {
		call = make(Env, scope.size)
		for i, inside := range scope.captures {
			call[inside.index] = env[i]
		}
	}
	for i, address := range scope.variables {
		if call[address.index] = (variable{}); address.inCell {
			call[address.index].cell = &variable{}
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
	kept := make(Env, len(function.captures))
	for i, inside := range function.captures {
		kept[i] = env[inside.outside.index]
	}
	return kept
}

func (env Env) place(address *Address) *variable {
	if address.global != nil {
		return address.global
	} else if address.inCell {
		return env[address.index].cell
	}
	return &env[address.index]
}

func (env Env) find(address *Address) *variable {
	for address.outer != nil && !env.place(address).isSet {
		address = address.outer
	}
	return env.place(address)
}
