package org.example.calc;

import java.util.List;

final class Main {
  private record Closure(String parameter, Object body, Environment home) {}

  private static Object evaluate(Object node, Environment env) {
    if (node instanceof String name) {
      // trace: env.traced.lookup(name);
      return env.get(name);
    }
    if (!(node instanceof List<?> list)) return node;
    Object first = evaluate(list.get(1), env);
    if (list.get(0).equals("+")) return (int) first + (int) evaluate(list.get(2), env);
    if (list.get(0).equals("if<2")) return evaluate(list.get((int) first < 2 ? 2 : 3), env);
    Closure closure = (Closure) evaluate(list.get(0), env);
    Environment scope = new Environment(closure.home());
    scope.define(closure.parameter(), first);
    return evaluate(closure.body(), scope);
  }

  public static void main(String[] arguments) {
    Environment top = new Environment(null);
    Object sum = List.of("+", List.of("fib", List.of("+", "n", -1)), List.of("fib", List.of("+", "n", -2)));
    top.define("fib", new Closure("n", List.of("if<2", "n", "n", sum), top));
    System.out.println(evaluate(List.of("fib", 16), top));
  }
}
