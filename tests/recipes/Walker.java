// examples/tree_walker.py in Java: java Walker runs|written, beside a recipe's class Env. The language's nil is null.

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Scanner;
import java.util.function.Function;
import java.util.function.UnaryOperator;

final class Walker {
  static boolean asItRuns;

  private interface Procedure extends Function<Object[], Object> {}

  /** From an environment to a value. */
  private interface Code extends UnaryOperator<Object> {}

  private Walker() {}

  @SuppressWarnings("unchecked")
  private static <T> T as(Object value) {
    return (T) value;
  }

  private static List<Object> read(Iterator<String> tokens) {
    List<Object> forms = new ArrayList<>();
    for (String token; tokens.hasNext() && !(token = tokens.next()).equals(")"); ) {
      forms.add(token.equals("(") ? read(tokens) : token);
    }
    return forms;
  }

  private static String head(Object form) {
    return form instanceof List<?> list && !list.isEmpty() && list.get(0) instanceof String word ? word : "";
  }

  private static void declareDefinitions(List<?> forms, Env.Scope scope) {
    for (Object form : forms) {
      if (form instanceof List<?> list && !head(form).equals("fn") && !head(form).equals("block")) {
        if (head(form).equals("def")) scope.declare((String) list.get(1));
        declareDefinitions(list, scope);
      }
    }
  }

  private static Code sequence(List<?> forms, Env.Scope scope, boolean isBody) {
    if (isBody && asItRuns) declareDefinitions(forms, scope);
    List<Code> parts = forms.stream().map(form -> compile(form, scope)).toList();
    return env -> {
      Object value = null;
      for (Code part : parts) value = part.apply(env);
      return value;
    };
  }

  private static Object require(boolean holds, String message) {
    if (!holds) throw new IllegalStateException(message);
    return null;
  }

  /** Resolves a form, and returns the code that runs it. */
  private static Code compile(Object form, Env.Scope scope) {
    if (form instanceof String word) {
      if (word.equals("nil") || word.matches("-?\\d+")) return env -> word.equals("nil") ? null : Long.valueOf(word);
      Object address = scope.resolve(word);
      return env -> {
        Object value = Env.get(as(env), as(address));
        require(value != Env.UNBOUND, word + " is unbound");
        return value;
      };
    }
    List<?> list = (List<?>) form;
    String name = list.size() > 1 && list.get(1) instanceof String word ? word : "";
    switch (head(form)) {
      case "fn" -> {
        Env.Scope inner = scope.function(((List<?>) list.get(1)).toArray(String[]::new));
        Code body = sequence(list.subList(2, list.size()), inner, true);
        return env -> {
          Object closed = Env.close(as(env), inner);
          return (Procedure) values -> body.apply(Env.enter(as(closed), inner, values));
        };
      }
      case "block" -> {
        Env.Scope inner = scope.block();
        Code body = sequence(list.subList(1, list.size()), inner, true);
        return env -> body.apply(Env.enter(as(env), inner, new Object[0]));
      }
      case "def" -> {
        boolean isRecursive = !asItRuns && head(list.get(2)).equals("fn");
        Code value = compile(isRecursive ? "nil" : list.get(2), scope);
        if (!asItRuns) scope.declareHiding(name); // Only for flat.
        Object address = scope.declare(name);
        Code fill = compile(isRecursive ? List.of("set", name, list.get(2)) : "nil", scope);
        return env -> {
          Env.define(as(env), as(address), value.apply(env));
          return fill.apply(env);
        };
      }
      case "set" -> {
        Code value = compile(list.get(2), scope);
        Object address = scope.resolve(name);
        return env -> require(Env.assign(as(env), as(address), value.apply(env)), name + " is unbound");
      }
      case "own" -> {
        return env -> Env.hasOwn(as(env), scope, name) ? 1L : 0L;
      }
      case "locals" -> {
        return env -> Env.variables(as(env), scope).values().stream().mapToLong(v -> v instanceof Long n ? n : 0).sum();
      }
      case "twice" -> {
        Code body = sequence(list.subList(1, list.size()), scope, false);
        return env -> {
          body.apply(Env.empty());
          return body.apply(Env.empty());
        };
      }
      case "if" -> {
        List<Code> parts = list.stream().skip(1).map(part -> compile(part, scope)).toList();
        return env -> {
          Object test = parts.get(0).apply(env);
          return parts.get(test == null || test.equals(0L) ? 2 : 1).apply(env);
        };
      }
      case "repeat" -> {
        Code body = sequence(list.subList(2, list.size()), scope, false);
        return env -> {
          for (int turn = Integer.parseInt(name); turn > 0; turn--) body.apply(env);
          return null;
        };
      }
      default -> {
        List<Code> parts = list.stream().map(part -> compile(part, scope)).toList();
        return env -> {
          Object[] values = parts.stream().map(part -> part.apply(env)).toArray();
          require(values[0] instanceof Procedure, "not a function");
          return ((Procedure) values[0]).apply(Arrays.copyOfRange(values, 1, values.length));
        };
      }
    }
  }

  private static long number(Object value) {
    require(value instanceof Long, "not a number");
    return (Long) value;
  }

  private static Object show(Object value) {
    System.out.println(value == null ? "nil" : value instanceof Long ? value : "function");
    return value;
  }

  public static void main(String[] arguments) {
    asItRuns = arguments[0].equals("runs");
    for (Scanner input = new Scanner(System.in); input.hasNextLine(); ) {
      Env.Scope top = new Env.Scope();
      var env = Env.empty();
      Env.define(env, top.declare("+"), (Procedure) values -> number(values[0]) + number(values[1]));
      Env.define(env, top.declare("<"), (Procedure) values -> number(values[0]) < number(values[1]) ? 1L : 0L);
      Env.define(env, top.declare("show"), (Procedure) values -> show(values[0]));
      String[] tokens = input.nextLine().replace("(", " ( ").replace(")", " ) ").trim().split(" +");
      for (Object form : read(Arrays.asList(tokens).iterator())) {
        try {
          show(compile(form, top).apply(env));
        } catch (IllegalStateException error) {
          System.out.println(error.getMessage());
        }
      }
    }
  }
}
