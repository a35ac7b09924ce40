package main

import (
	"fmt"

	"example.org/calc/internal/object"
)

type list []object.Object

type closure struct {
	parameter string
	body      object.Object
	home      *object.Environment
}

func evaluate(node object.Object, env *object.Environment) object.Object {
	switch node := node.(type) {
	case string:
		// trace: env.Traced.Lookup(node)
		value, _ := env.Get(node)
		return value
	case list:
		first := evaluate(node[1], env).(int)
		switch {
		case node[0] == "+":
			return first + evaluate(node[2], env).(int)
		case node[0] == "if<2" && first < 2:
			return evaluate(node[2], env)
		case node[0] == "if<2":
			return evaluate(node[3], env)
		}
		called := evaluate(node[0], env).(closure)
		scope := object.NewEnclosedEnvironment(called.home)
		scope.Set(called.parameter, first)
		return evaluate(called.body, scope)
	}
	return node
}

func main() {
	top := object.NewEnvironment()
	// trace: defer object.Finish()
	sum := list{"+", list{"fib", list{"+", "n", -1}}, list{"fib", list{"+", "n", -2}}}
	top.Set("fib", closure{"n", list{"if<2", "n", "n", sum}, top})
	fmt.Println(evaluate(list{"fib", 16}, top))
}
