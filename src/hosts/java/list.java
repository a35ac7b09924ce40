import java.util.HashMap;
import java.util.Map;

public final class Env {
  public static final Object UNBOUND = new Object();

  private String name; // Null in a scope that has no name yet.
  private Object value; // The top level ends every list, and has the map of globals here.
  private Env next;
  private boolean endsScope;

  public Env() {
    this(null, new HashMap<String, Object>(), null, true);
  }

  private Env(String name, Object value, Env next, boolean endsScope) {
    this.name = name;
    this.value = value;
    this.next = next;
    this.endsScope = endsScope;
  }

  /** Starts the scope of a call or a block, with its parameters bound. */
  public Env enter(String[] names, Object[] values) {
    Env env = this;
    for (int i = 0; i < names.length && i < values.length; i++) env = new Env(names[i], values[i], env, i == 0);
    return env == this ? new Env(null, null, this, true) : env;
  }

  public void define(String name, Object value) {
    Env node = this.name == null ? this : ownNode(name);
    if (next == null) {
      globals().put(name, value);
    } else if (node != null) {
      node.name = name;
      node.value = value;
    } else {
      // Closures and inner scopes point to the first node, so they see one that goes in behind it.
      next = new Env(name, value, next, endsScope);
      endsScope = false;
    }
  }

  /** Returns the scope with a name that the closures so far do not see, unless it is global or was there already. */
  public Env extend(String name, Object value) {
    if (next != null && ownNode(name) == null) return new Env(name, value, this, false);
    define(name, value);
    return this;
  }

  /** Tells whether this very scope has the name. */
  public boolean hasOwn(String name) {
    return next == null ? globals().containsKey(name) : ownNode(name) != null;
  }

  public Object get(String name) {
    Env node = find(name);
    return node.next == null ? node.globals().getOrDefault(name, UNBOUND) : node.value;
  }

  /** Returns false if the name is not bound. */
  public boolean assign(String name, Object value) {
    Env node = find(name);
    boolean isBound = node.hasOwn(name);
    if (isBound) node.define(name, value);
    return isBound;
  }

  /** Returns what a closure keeps. Each of its calls enters a scope inside that. */
  public Env close() {
    return this;
  }

  /** Lists the variables of this very scope. */
  public Map<String, Object> variables() {
    Map<String, Object> found = new HashMap<>(next == null ? globals() : Map.of());
    for (Env node = this; node != null; node = node.endsScope ? null : node.next) {
      if (node.name != null) found.put(node.name, get(node.name));
    }
    return found;
  }

  /** Returns the name's node, or else the top level. */
  private Env find(String name) {
    Env node = this;
    while (node.next != null && !name.equals(node.name)) node = node.next;
    return node;
  }

  private Env ownNode(String name) {
    Env node = this;
    while (!name.equals(node.name)) {
      if (node.endsScope) return null;
      node = node.next;
    }
    return node;
  }

  @SuppressWarnings("unchecked")
  private Map<String, Object> globals() {
    return (Map<String, Object>) value;
  }
}
