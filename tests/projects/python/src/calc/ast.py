from .environment import Environment


def evaluate(node, env):
    match node:
        case str():
            # trace: env.traced.lookup(node)
            return env.get(node)
        case ("+", left, right):
            return evaluate(left, env) + evaluate(right, env)
        case ("if<2", test, small, large):
            return evaluate(small if evaluate(test, env) < 2 else large, env)
        case (function, argument):
            parameter, body, home = evaluate(function, env)
            scope = Environment(home)
            scope.define(parameter, evaluate(argument, env))
            return evaluate(body, scope)
    return node
