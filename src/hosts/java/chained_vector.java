// Design: chained-vector. The names and values of each scope side by side, and the scope around it.
//
// Most scopes are so small that a short array is cheaper than a hash table. It is a drop-in for a chain of tables:
// a use of a name finds the nearest definition that has run by then, even one that ran after the closure was made.
//
// Globals: new Env() makes the top level, which holds them in a hash table. Every call and every block must enter a
// scope, even a block at the top level, or what it defines is global.
//
// Nil is a value like any other: get returns UNBOUND, and not null, for a name that is not bound. A spare argument
// is dropped, a missing one leaves its name unbound, and of two parameters with one name the last counts.
//
// What it cannot do: replace a resolver, as Lox has, under which a closure never sees a later definition. It allows
// eval, but has no way to delete a variable, no `with`, and no locks for threads. A scope with dozens of names is
// slow to search.
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

public final class Env {
  public static final Object UNBOUND = new Object();

  private Object[] pairs; // A name, its value, the next name, and so on.
  private int used;
  private final Env parent;
  private final Map<String, Object> globals; // Only the top level has these.

  public Env() {
    this(new Object[0], null, new HashMap<>());
  }

  private Env(Object[] pairs, Env parent, Map<String, Object> globals) {
    this.pairs = pairs;
    this.used = pairs.length;
    this.parent = parent;
    this.globals = globals;
  }

  /** Starts the scope of a call or a block, with its parameters bound. */
  public Env enter(String[] names, Object[] values) {
    int count = Math.min(names.length, values.length);
    Object[] bound = new Object[2 * count];
    for (int i = 0; i < count; i++) {
      bound[2 * i] = names[i];
      bound[2 * i + 1] = values[i];
    }
    return new Env(bound, this, null);
  }

  public void define(String name, Object value) {
    int place = placeOf(name);
    if (parent == null) {
      globals.put(name, value);
    } else if (place > 0) {
      pairs[place] = value;
    } else {
      if (used == pairs.length) pairs = Arrays.copyOf(pairs, 2 * used + 4);
      pairs[used++] = name;
      pairs[used++] = value;
    }
  }

  /** Tells whether this very scope has the name. */
  public boolean hasOwn(String name) {
    return parent == null ? globals.containsKey(name) : placeOf(name) > 0;
  }

  public Object get(String name) {
    Env scope = this;
    for (; scope.parent != null; scope = scope.parent) {
      int place = scope.placeOf(name);
      if (place > 0) return scope.pairs[place];
    }
    return scope.globals.getOrDefault(name, UNBOUND);
  }

  /** Returns false if the name is not bound. */
  public boolean assign(String name, Object value) {
    Env scope = this;
    while (scope != null && !scope.hasOwn(name)) scope = scope.parent;
    if (scope != null) scope.define(name, value);
    return scope != null;
  }

  /** Returns what a closure keeps. Each of its calls enters a scope inside that. */
  public Env close() {
    return this;
  }

  /** Returns where the name's value is in this scope, or 0. */
  private int placeOf(String name) {
    for (int i = used - 2; i >= 0; i -= 2) {
      if (name.equals(pairs[i])) return i + 1;
    }
    return 0;
  }
}
