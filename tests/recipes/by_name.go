// Gives a recipe that searches by name, with Env renamed to Recipe, the operations of the others.

package main

type Scope struct{ names []string }

func NewScope() *Scope                              { return &Scope{} }
func (*Scope) Function(parameters ...string) *Scope { return &Scope{parameters} }
func (*Scope) Block() *Scope                        { return &Scope{} }
func (*Scope) Declare(name string) string           { return name }
func (*Scope) Resolve(name string) string           { return name }

type box struct{ recipe *Recipe }
type Env = *box

func NewEnv() Env { return &box{NewRecipe()} }
func (b *box) Enter(scope *Scope, values []Value) Env {
	return &box{b.recipe.Enter(scope.names, values)}
}
func (b *box) HasOwn(_ *Scope, name string) bool    { return b.recipe.HasOwn(name) }
func (b *box) Variables(*Scope) map[string]Value    { return b.recipe.Variables() }
func (b *box) Get(name string) (Value, bool)        { return b.recipe.Get(name) }
func (b *box) Assign(name string, value Value) bool { return b.recipe.Assign(name, value) }
func (b *box) Close(*Scope) Env                     { return &box{b.recipe.Close()} }

func (b *box) Define(name string, value Value) {
	if asItRuns {
		b.recipe.Define(name, value)
	} else {
		b.recipe = b.recipe.Extend(name, value) // Only for list.
	}
}
