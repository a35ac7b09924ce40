// Design: flat. One array for each call. A closure copies only the variables that it uses.
//
// What you must build besides is a resolver: one pass over the syntax tree, before the program runs.
// - For each function it lists the captures: the outer local variables that the function, or one
//   inside it, uses. It stores their indices in the function's node.
// - It numbers each function's variables from 0: captures, then parameters, then those of all its
//   blocks. A block enters no scope of its own, and only defines its variables.
// - It stores an Address in each node that uses a local variable. Keep the globals in a HashMap.
// - A captured variable must be in a cell if it is ever assigned, or is captured before it has its
//   value, as a recursive function is. Define it when its scope starts, and assign it later. For a
//   parameter, that is define(env, address, env[address.index()]).
//
// What it cannot do: use a local name that the resolver did not see, as eval or a run-time macro
// can. Each call copies the captures, so a function with dozens of them is better off with frames.

/** An environment is a bare array of values and cells, so that a call allocates only once. */
final class Env {
  record Address(int index, boolean inCell) {}

  private static final class Cell {
    Object value;

    Cell(Object value) {
      this.value = value;
    }
  }

  private Env() {}

  static Object[] empty() {
    return new Object[0];
  }

  /** Starts a call with {@code size} variables in all, from its closure and its arguments. */
  static Object[] enter(Object[] captures, int size, Object[] arguments) {
    Object[] env = new Object[size];
    for (int i = 0; i < captures.length; i++) {
      env[i] = captures[i];
    }
    for (int i = 0; i < arguments.length; i++) {
      env[captures.length + i] = arguments[i];
    }
    return env;
  }

  static void define(Object[] env, Address address, Object value) {
    env[address.index] = address.inCell ? new Cell(value) : value;
  }

  static Object get(Object[] env, Address address) {
    return address.inCell ? ((Cell) env[address.index]).value : env[address.index];
  }

  static void assign(Object[] env, Address address, Object value) {
    if (address.inCell) {
      ((Cell) env[address.index]).value = value;
    } else {
      env[address.index] = value;
    }
  }

  /** Returns what a closure keeps. A cell is copied as a pointer, so both sides see assignments. */
  static Object[] close(Object[] env, int[] captures) {
    Object[] kept = new Object[captures.length];
    for (int i = 0; i < captures.length; i++) {
      kept[i] = env[captures[i]];
    }
    return kept;
  }
}
