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

  /** Lists the variables of this very scope. */
  public Map<String, Object> variables() {
    return new HashMap<>(table);
  }

  private Env find(String name) {
    Env scope = this;
    while (scope != null && !scope.hasOwn(name)) {
      scope = scope.parent;
    }
    return scope;
  }
}
