from .ast import evaluate
from .environment import Environment

top = Environment()
top.define("fib", ("n", ("if<2", "n", "n", ("+", ("fib", ("+", "n", -1)), ("fib", ("+", "n", -2)))), top))
print(evaluate(("fib", 16), top))
