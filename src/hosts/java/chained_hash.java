// Design: chained-hash. A hash table for each scope, with a pointer to the scope around it.
//
// This is what most books teach. A use of a name finds the nearest definition that has run by then, even one that
// ran after the closure was made. Its price is a new table for each call, and a search of one table after another
// for each variable.
//
// Globals: new Env() makes the top level, which holds them. Every call and every block must enter a scope, even a
// block at the top level, or what it defines is global.
//
// Nil is a value like any other: get returns UNBOUND, and not null, for a name that is not bound. A spare argument
// is dropped, a missing one leaves its name unbound, and of two parameters with one name the last counts.
//
// What it cannot do: replace a resolver, as Lox has, under which a closure never sees a later definition. It allows
// eval, but has no way to delete a variable, no `with`, and no locks for threads.
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

import java.util.HashMap;
import java.util.Map;

public final class Env {
  public static final Object UNBOUND = new Object();

  private final Map<String, Object> table = new HashMap<>();
  private final Env parent;

  public Env() {
    this(null);
  }

  private Env(Env parent) {
    this.parent = parent;
  }

  /** Starts the scope of a call or a block, with its parameters bound. */
  public Env enter(String[] names, Object[] values) {
    Env scope = new Env(this);
    for (int i = 0; i < names.length && i < values.length; i++) {
      scope.define(names[i], values[i]);
    }
    return scope;
  }

  public void define(String name, Object value) {
    table.put(name, value);
  }

  /** Tells whether this very scope has the name. */
  public boolean hasOwn(String name) {
    return table.containsKey(name);
  }

  public Object get(String name) {
    Env scope = find(name);
    return scope == null ? UNBOUND : scope.table.get(name);
  }

  /** Returns false if the name is not bound. */
  public boolean assign(String name, Object value) {
    Env scope = find(name);
    if (scope != null) {
      scope.table.put(name, value);
    }
    return scope != null;
  }

  /** Returns what a closure keeps. Each of its calls enters a scope inside that. */
  public Env close() {
    return this;
  }

  private Env find(String name) {
    Env scope = this;
    while (scope != null && !scope.hasOwn(name)) {
      scope = scope.parent;
    }
    return scope;
  }
}
