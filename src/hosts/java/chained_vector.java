// Design: chained-vector. The names and values of each scope side by side, and the scope around it.
//
// Most scopes are so small that one short array is cheaper than a hash table.
//
// What you must build besides: keep the globals in a HashMap, and look there when get returns null
// or assign returns false. So give your language's nil an object of its own. Assignment, recursion,
// eval and late definitions all work as with tables.
//
// What it cannot do: a scope with dozens of names is slow to search.

import java.util.Arrays;

final class Env {
  private Object[] pairs; // A name, its value, the next name, and so on.
  private int used;
  private final Env parent;

  Env() {
    this(new Object[0], null);
  }

  private Env(Object[] pairs, Env parent) {
    this.pairs = pairs;
    this.used = pairs.length;
    this.parent = parent;
  }

  /** Starts the scope of a call or a block, with its parameters bound. */
  Env enter(String[] names, Object[] values) {
    Object[] bound = new Object[2 * names.length];
    for (int i = 0; i < names.length; i++) {
      bound[2 * i] = names[i];
      bound[2 * i + 1] = values[i];
    }
    return new Env(bound, this);
  }

  /** A name that is defined again hides the earlier one, since a search starts at the end. */
  void define(String name, Object value) {
    if (used == pairs.length) {
      pairs = Arrays.copyOf(pairs, 2 * used + 4);
    }
    pairs[used++] = name;
    pairs[used++] = value;
  }

  Object get(String name) {
    for (Env scope = this; scope != null; scope = scope.parent) {
      for (int i = scope.used - 2; i >= 0; i -= 2) {
        if (name.equals(scope.pairs[i])) {
          return scope.pairs[i + 1];
        }
      }
    }
    return null;
  }

  /** Returns false if the name is not bound. */
  boolean assign(String name, Object value) {
    for (Env scope = this; scope != null; scope = scope.parent) {
      for (int i = scope.used - 2; i >= 0; i -= 2) {
        if (name.equals(scope.pairs[i])) {
          scope.pairs[i + 1] = value;
          return true;
        }
      }
    }
    return false;
  }

  /** Returns what a closure keeps. Each of its calls enters a scope inside that. */
  Env close() {
    return this;
  }
}
