// Design: list. A node for each variable, which points to the variable defined before it.
//
// What you must build besides:
// - Keep the globals in a HashMap, and look there when get returns null or assign returns false.
//   So give your language's nil an object of its own.
// - define returns a new environment, so pass that on to the statements that follow.
// - A local function that calls itself must be bound first and filled in afterwards:
//       env = env.define(name, NIL);
//       env.assign(name, new Closure(code, env.close()));
//
// What it cannot do: a closure does not see a local name that is defined after the closure was
// made. If your language allows that, define all the names of a block at its start, and assign
// them later.

final class Env {
  private final String name;
  private Object value;
  private final Env older;

  /** Makes the empty environment, in which every list ends. */
  Env() {
    this(null, null, null);
  }

  private Env(String name, Object value, Env older) {
    this.name = name;
    this.value = value;
    this.older = older;
  }

  /** Starts the scope of a call or a block, with its parameters bound. */
  Env enter(String[] names, Object[] values) {
    Env env = this;
    for (int i = 0; i < names.length; i++) {
      env = env.define(names[i], values[i]);
    }
    return env;
  }

  Env define(String name, Object value) {
    return new Env(name, value, this);
  }

  Object get(String name) {
    Env node = find(name);
    return node == null ? null : node.value;
  }

  /** Returns false if the name is not bound. */
  boolean assign(String name, Object value) {
    Env node = find(name);
    if (node != null) {
      node.value = value;
    }
    return node != null;
  }

  /** Returns what a closure keeps. Each of its calls enters a scope inside that. */
  Env close() {
    return this;
  }

  private Env find(String name) {
    for (Env node = this; node.older != null; node = node.older) {
      if (node.name.equals(name)) {
        return node;
      }
    }
    return null;
  }
}
