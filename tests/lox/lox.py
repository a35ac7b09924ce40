"""A Lox with classes, on the recipe beside it as env.py: python3 lox.py PROGRAM [RUNS [trace]].

It resolves the program once, and runs it so many times, each on an empty top level. The best time goes to standard
error. Beyond the book's Lox it has `defer STATEMENT`, which runs when the program ends, and `instances(Class)`.
"""

import gc
import operator
import re
import sys
import time

import env as recipe

calls = recipe if hasattr(recipe, "enter") else recipe.Env
empty = getattr(recipe, "empty", recipe.Env)
enter, define, get, assign, close = calls.enter, calls.define, calls.get, calls.assign, calls.close
UNBOUND, BY_NAME = recipe.UNBOUND, not hasattr(recipe, "Scope")


class Names(list):
    """`list` needs no resolver. A scope is its parameters, and a name is its own address."""

    def function(self, names=()):
        return Names(names)

    def declare(self, name):
        return name

    block, resolve = function, declare


def trace():
    """Pair each environment with a Traced. This is for resolved-hash, which the interpreter starts from."""
    from recorder import Traced

    global empty, enter, define, get, assign, close

    def empty():
        return recipe.Env(), Traced()

    def enter(env, scope, values):
        traced = Traced(env[1])
        for name in scope.parameters:
            traced.add(name)
        return env[0].enter(scope, values), traced

    def define(env, use, value):
        return env[1].add(use.name) or env[0].define(use, value)

    def get(env, use):
        return env[1].lookup(use.name) or env[0].get(use)

    def assign(env, use, value):
        return env[1].assign(use.name) or env[0].assign(use, value)

    def close(env, _):
        return env


class LoxError(Exception):
    pass


class Function:
    def __init__(self, node, env):
        self.node, self.closure = node, close(env) if BY_NAME else close(env, node.scope)

    def call(self, values):
        if len(values) != self.node.arity:
            raise LoxError("wrong number of arguments")
        result = run_all(self.node.body, enter(self.closure, self.node.scope, values))
        return result and result[0]


class Class:
    def __init__(self, node, superclass, env):
        self.methods = dict(superclass.methods) if superclass else {}
        closure = close(env) if BY_NAME else close(env, node.this)
        self.methods.update({name: (method, node.this, closure) for name, method in node.methods.items()})

    def bind(self, name, instance):
        if name not in self.methods:
            raise LoxError(f"no property {name}")
        method, this, closure = self.methods[name]
        return Function(method, enter(closure, this, [instance]))

    def call(self, values):
        instance = Instance(self)
        if "init" in self.methods:
            self.bind("init", instance).call(values)
        return instance


class Instance:
    def __init__(self, kind):
        self.kind, self.fields = kind, {}


class CountInstances:
    def call(self, values):
        return sum(type(each) is Instance and each.kind is values[0] for each in gc.get_objects())


def run_all(statements, env):
    """Return None, or the value of a `return` in a tuple."""
    for statement in statements:
        if statement.declares:
            env = statement.run(env)
        elif result := statement.run(env):
            return result


def bind(env, address, value):
    """Return the environment for the rest of the scope."""
    if BY_NAME:
        return recipe.extend(env, address, value)
    define(env, address, value)
    return env


def node(fields, declares=False):
    """Make a class of syntax nodes from the function that runs one."""

    def start(self, *values):
        for name, value in zip(fields.split(), values):
            setattr(self, name, value)

    return lambda run: type(run.__name__, (), {"__init__": start, "run": run, "declares": declares})


@node("value")
def Literal(self, env):
    return self.value


@node("name address")
def Variable(self, env):
    if (value := get(env, self.address)) is UNBOUND:
        raise LoxError(f"{self.name} is unbound")
    return value


@node("name address value")
def Assign(self, env):
    if not assign(env, self.address, value := self.value.run(env)):
        raise LoxError(f"{self.name} is unbound")
    return value


@node("operation left right")
def Binary(self, env):
    return self.operation(self.left.run(env), self.right.run(env))


@node("callee arguments")
def Call(self, env):
    return self.callee.run(env).call([argument.run(env) for argument in self.arguments])


@node("target name")
def Get(self, env):
    instance = self.target.run(env)
    return instance.fields[self.name] if self.name in instance.fields else instance.kind.bind(self.name, instance)


@node("target name value")
def Set(self, env):
    self.target.run(env).fields[self.name] = value = self.value.run(env)
    return value


@node("superclass this name")
def Super(self, env):
    return self.superclass.run(env).bind(self.name, self.this.run(env))


@node("kind value")
def Simple(self, env):
    value = self.value.run(env)
    if self.kind == "return":
        return (value,)
    if self.kind == "print":
        print("nil" if value is None else str(value).lower())
    elif self.kind == "defer":
        DEFERRED.append(value)


@node("test yes no")
def If(self, env):
    test = self.test.run(env)
    return (self.no if test is None or test is False else self.yes).run(env)


@node("test body")
def While(self, env):
    while (test := self.test.run(env)) is not None and test is not False:
        if result := run_all(self.body, env):
            return result


@node("scope body")
def Block(self, env):
    return run_all(self.body, enter(env, self.scope, ()))


@node("scope body arity")
def Lambda(self, env):
    return Function(self, env)


@node("value address", declares=True)
def Var(self, env):
    return bind(env, self.address, self.value.run(env))


@node("address function", declares=True)
def Fun(self, env):
    if not BY_NAME:
        return bind(env, self.address, Function(self.function, env))
    env = bind(env, self.address, None)
    assign(env, self.address, Function(self.function, env))
    return env


@node("superclass address scope this methods", declares=True)
def ClassDeclaration(self, env):
    superclass = self.superclass and self.superclass.run(env)
    if self.superclass and type(superclass) is not Class:
        raise LoxError("a superclass must be a class")
    env = bind(env, self.address, None)
    assign(env, self.address, Class(self, superclass, enter(env, self.scope, [superclass]) if superclass else env))
    return env


DEFERRED = []
LEVELS = [{"==": operator.eq}, {"<": operator.lt}, {"+": operator.add, "-": operator.sub}, {"*": operator.mul}]
CONSTANTS = {"nil": None, "true": True, "false": False}


class Parser:
    """It resolves as it reads."""

    def __init__(self, text):
        self.tokens = ["", *reversed(re.findall(r"\w+|==|\S", re.sub("//.*", "", text)))]
        self.scope, self.own = Names() if BY_NAME else recipe.Scope(), None

    def take(self, token):
        return self.tokens[-1] == token and self.tokens.pop() == token

    def expect(self, token, result=None):
        if not self.take(token):
            raise LoxError(f"expected {token}")
        return result

    def until(self, end, read):
        items = []
        while not self.take(end):
            items.append(read())
            self.take(",")
        return items

    def inside(self, scope, names, read):
        around, self.scope, self.own = (self.scope, self.own), scope, set(names)
        result = read()
        self.scope, self.own = around
        return result

    def declare(self, name):
        if self.own is not None:
            if name in self.own:
                raise LoxError(f"{name} is already in this scope")
            self.own.add(name)
        return getattr(self.scope, "declare_hiding", self.scope.declare)(name)

    def variable(self, name):
        return Variable(name, self.scope.resolve(name))

    def block(self, read):
        scope = self.scope.block([])
        return Block(scope, self.inside(scope, [], read))

    def body(self):
        return self.until("}", self.declaration)

    def function(self, names, read):
        scope = self.scope.function(names)
        return Lambda(scope, self.inside(scope, names, read), len(names))

    def method(self):
        self.expect("(")
        return self.function(self.expect("{", self.until(")", self.tokens.pop)), self.body)

    def declaration(self):
        if self.take("var"):
            name = self.expect("=", self.tokens.pop())
            return Var(self.expect(";", self.expression()), self.declare(name))
        if self.take("fun"):
            return Fun(self.declare(self.tokens.pop()), self.method())
        if not self.take("class"):
            return self.statement()
        name = self.tokens.pop()
        superclass = self.expect("{", self.expression() if self.take("<") else None)
        address, scope = self.declare(name), self.scope.block(["super"]) if superclass else self.scope
        this = scope.function(["this"])
        methods = self.inside(this, [], lambda: self.until("}", lambda: (self.tokens.pop(), self.method())))
        return ClassDeclaration(superclass, address, scope, this, dict(methods))

    def loop(self):
        start, test, step = self.declaration(), self.expect(";", self.expression()), self.expect(")", self.expression())
        return [start, While(test, [self.statement(), Simple("", step)])]

    def statement(self):
        if self.take("{"):
            return self.block(self.body)
        if self.take("for"):
            self.expect("(")
            return self.block(self.loop)
        if self.take("if"):
            return If(self.primary(), self.statement(), self.statement() if self.take("else") else Literal(None))
        if self.take("defer"):
            return Simple("defer", self.function([], lambda: [self.statement()]))
        kind = self.tokens.pop() if self.tokens[-1] in ("print", "return") else ""
        return self.expect(";", Simple(kind, self.expression()))

    def expression(self):
        left = self.binary(0)
        if not self.take("="):
            return left
        if type(left) is Get:
            return Set(left.target, left.name, self.expression())
        return Assign(left.name, left.address, self.expression())

    def binary(self, level):
        if level == len(LEVELS):
            return self.postfix()
        left = self.binary(level + 1)
        while self.tokens[-1] in LEVELS[level]:
            left = Binary(LEVELS[level][self.tokens.pop()], left, self.binary(level + 1))
        return left

    def postfix(self):
        left = self.primary()
        while self.tokens[-1] in ("(", "."):
            is_call = self.tokens.pop() == "("
            left = Call(left, self.until(")", self.expression)) if is_call else Get(left, self.tokens.pop())
        return left

    def primary(self):
        token = self.tokens.pop()
        if token == "(":
            return self.expect(")", self.expression())
        if token.isdigit() or token in CONSTANTS:
            return Literal(int(token) if token.isdigit() else CONSTANTS[token])
        if token == "super":
            self.expect(".")
            return Super(self.variable("super"), self.variable("this"), self.tokens.pop())
        return self.variable(token)


def run(program, built_in):
    env = bind(empty(), built_in, CountInstances())
    for statement in program:
        try:
            run_all([statement], env)
        except LoxError as error:
            print(error)
    while DEFERRED:
        DEFERRED.pop(0).call([])


def main(path, runs="1", is_traced=False):
    if is_traced:
        trace()
    with open(path) as file:
        parser = Parser(file.read())
    built_in, times = parser.declare("instances"), []
    try:
        program = parser.until("", parser.declaration)
    except LoxError as error:
        return print(error)
    for _ in range(int(runs)):
        start = time.perf_counter_ns()
        run(program, built_in)
        times.append(time.perf_counter_ns() - start)
    print(min(times), file=sys.stderr)


main(*sys.argv[1:])
