// Design: chained-hash. A hash table for each scope, with a pointer to the scope around it.
//
// This is what the books teach. It needs nothing else from your interpreter, and it allows
// everything: assignment, recursion, eval, and names that are defined after a closure was made.
// The outermost scope, new Env(), holds the globals.
//
// Its price is a new table for each call, and a search of one table after another for each
// variable. Here null means "not bound", so give your language's nil an object of its own.

import java.util.HashMap;
import java.util.Map;

final class Env {
  private final Map<String, Object> table = new HashMap<>();
  private final Env parent;

  Env() {
    this(null);
  }

  private Env(Env parent) {
    this.parent = parent;
  }

  /** Starts the scope of a call or a block, with its parameters bound. */
  Env enter(String[] names, Object[] values) {
    Env scope = new Env(this);
    for (int i = 0; i < names.length; i++) {
      scope.define(names[i], values[i]);
    }
    return scope;
  }

  void define(String name, Object value) {
    table.put(name, value);
  }

  Object get(String name) {
    Env scope = find(name);
    return scope == null ? null : scope.table.get(name);
  }

  /** Returns false if the name is not bound. */
  boolean assign(String name, Object value) {
    Env scope = find(name);
    if (scope != null) {
      scope.table.put(name, value);
    }
    return scope != null;
  }

  /** Returns what a closure keeps. Each of its calls enters a scope inside that. */
  Env close() {
    return this;
  }

  private Env find(String name) {
    Env scope = this;
    while (scope != null && !scope.table.containsKey(name)) {
      scope = scope.parent;
    }
    return scope;
  }
}
