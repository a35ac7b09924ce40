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

  /** Lists the variables of this very scope. */
  public Map<String, Object> variables() {
    Map<String, Object> found = new HashMap<>(parent == null ? globals : Map.of());
    for (int i = 0; i < used; i += 2) found.put((String) pairs[i], pairs[i + 1]);
    return found;
  }

  /** Returns where the name's value is in this scope, or 0. */
  private int placeOf(String name) {
    for (int i = used - 2; i >= 0; i -= 2) {
      if (name.equals(pairs[i])) return i + 1;
    }
    return 0;
  }
}
