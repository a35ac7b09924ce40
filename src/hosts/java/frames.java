import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** An environment is a bare array, so that a call allocates once: the enclosing frame, and then the values. */
public final class Env {
  public static final Object UNBOUND = new Object();

  /**
   * A variable is {@code depth} scopes out. While it is unset, the search goes on from there at {@code outer}. A global
   * has no outer address.
   */
  public record Address(int depth, int index, Address outer) {}

  /** What the resolver knows of a function, a block or the top level. */
  public static final class Scope {
    private final Map<String, Address> own = new HashMap<>();
    private final Scope parent;
    private final int arity;
    private int size;

    public Scope() { this(null, new String[0]); }

    private Scope(Scope parent, String[] parameters) {
      this.parent = parent;
      arity = parameters.length;
      for (String name : parameters) add(name);
    }

    public Scope function(String... parameters) { return new Scope(this, parameters); }

    public Scope block(String... names) { return new Scope(this, names); }

    public Address declare(String name) {
      if (!own.containsKey(name)) add(name);
      return own.get(name);
    }

    public Address resolve(String name) {
      Scope scope = this;
      int depth = 0;
      for (; scope.parent != null && !scope.own.containsKey(name); depth++) scope = scope.parent;
      Address found = scope.declare(name);
      return new Address(depth, found.index, found.outer);
    }

    private void add(String name) {
      own.put(name, new Address(0, ++size, parent == null ? null : resolve(name)));
    }
  }

  /** The values of one run's globals, which may become more at any time. */
  private static final class Globals {
    private Object[] values = {};

    private Object get(int index) { return index < values.length ? values[index] : UNBOUND; }

    private void set(int index, Object value) {
      int known = values.length;
      if (index >= known) Arrays.fill(values = Arrays.copyOf(values, 2 * index), known, values.length, UNBOUND);
      values[index] = value;
    }
  }

  private Env() {}

  public static Object[] empty() { return new Object[] {new Globals()}; }

  /** Starts the scope of a call or a block, with its parameters bound. */
  public static Object[] enter(Object[] env, Scope scope, Object[] values) {
    Object[] frame = new Object[1 + scope.size];
    frame[0] = env;
    for (int i = 0; i < scope.size; i++) frame[1 + i] = i < scope.arity && i < values.length ? values[i] : UNBOUND;
    return frame;
  }

  public static void define(Object[] env, Address address, Object value) {
    if (address.outer == null) ((Globals) env[0]).set(address.index, value);
    else env[address.index] = value;
  }

  private static Object read(Object[] env, Address address) {
    return address.outer == null ? ((Globals) env[0]).get(address.index) : env[address.index];
  }

  /** Tells whether this very scope has the name yet. */
  public static boolean hasOwn(Object[] env, Scope scope, String name) {
    return scope.own.containsKey(name) && read(env, scope.own.get(name)) != UNBOUND;
  }

  public static Object get(Object[] env, Address address) {
    for (; ; address = address.outer) {
      for (int depth = address.depth; depth > 0; depth--) env = (Object[]) env[0];
      Object value = read(env, address);
      if (value != UNBOUND || address.outer == null) return value;
    }
  }

  /** Returns false if the name is not bound. */
  public static boolean assign(Object[] env, Address address, Object value) {
    for (; address != null; address = address.outer) {
      for (int depth = address.depth; depth > 0; depth--) env = (Object[]) env[0];
      if (read(env, address) != UNBOUND) break;
    }
    if (address != null) define(env, address, value);
    return address != null;
  }

  /** Returns what a closure keeps. Each of its calls enters a scope inside that. */
  public static Object[] close(Object[] env, Scope function) { return env; }

  /** Lists the variables that this very scope has so far. */
  public static Map<String, Object> variables(Object[] env, Scope scope) {
    Map<String, Object> found = new HashMap<>();
    scope.own.forEach((name, address) -> found.put(name, read(env, address)));
    found.values().removeIf(value -> value == UNBOUND);
    return found;
  }
}
