package object

// trace: import "os"
import "example.org/calc/internal/symbol"

// trace: var Finish func() error

type Environment struct {
	store map[symbol.Name]Object
	outer *Environment
	// trace: Traced Traced
}

func NewEnvironment() *Environment {
	env := &Environment{store: map[symbol.Name]Object{}}
	// trace: file, _ := os.Create("run.trace")
	// trace: env.Traced, Finish = StartTrace(file)
	return env
}

func NewEnclosedEnvironment(outer *Environment) *Environment {
	env := &Environment{store: map[symbol.Name]Object{}, outer: outer}
	// trace: env.Traced = outer.Traced.Scope()
	return env
}

func (env *Environment) Set(name symbol.Name, value Object) {
	// trace: env.Traced.Add(name)
	env.store[name] = value
}

func (env *Environment) Get(name symbol.Name) (Object, bool) {
	value, found := env.store[name]
	if !found && env.outer != nil {
		return env.outer.Get(name)
	}
	return value, found
}

func (env *Environment) Assign(name symbol.Name, value Object) {
	if _, found := env.store[name]; found {
		env.store[name] = value
	} else {
		env.outer.Assign(name, value)
	}
}

// resolver: func (env *Environment) up(depth int) *Environment { for ; depth > 0; depth-- { env = env.outer }; return env }
// resolver: func (env *Environment) GetAt(depth int, name string) Object { return env.up(depth).store[name] }
// resolver: func (env *Environment) AssignAt(depth int, name string, value Object) { env.up(depth).Set(name, value) }
