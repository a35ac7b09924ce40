import java.util.*;

/** An environment is a bare array: the globals, then values and cells. A cell is an array of one shared value. */
public final class Env {
  public static final Object UNBOUND = new Object();

  public static final class Address {
    private Scope scope;
    private int index;
    private Address outer; // Where to go on while it is unset. Null for a global.
    private boolean inCell;
    private Address outside; // A captured variable's address in the function around this one.
  }

  /** What the resolver knows of a function, a block or the top level. */
  public static final class Scope {
    private final Map<String, Address> own = new HashMap<>();
    private final List<Address> variables = new ArrayList<>(), captures = new ArrayList<>();
    private final Scope parent, call; // A block uses the array of the call around it, unless it is at the top level.
    private final Scope top;
    private final int arity;
    private int size = 1;

    public Scope() { this(null, new String[0], false); }

    private Scope(Scope parent, String[] parameters, boolean isBlock) {
      this.parent = parent;
      call = isBlock && parent.parent != null ? parent.call : this;
      top = parent == null ? this : parent.top;
      arity = parameters.length;
      for (String name : parameters) add(name, top);
    }

    public Scope function(String... parameters) { return new Scope(this, parameters, false); }

    public Scope block(String... names) { return new Scope(this, names, true); }

    public Address declare(String name) {
      return own.containsKey(name) ? own.get(name) : add(name, this);
    }

    /** Declares a name that hides the outer local variables even while it is unset. */
    public Address declareHiding(String name) {
      return own.containsKey(name) ? own.get(name) : add(name, top);
    }

    public Address resolve(String name) {
      Scope scope = this;
      while (scope.parent != null && !scope.own.containsKey(name)) scope = scope.parent;
      return call.reach(scope.declare(name));
    }

    private Address add(String name, Scope fallback) {
      Address address = place(variables);
      if (parent != null) address.outer = fallback.resolve(name);
      own.put(name, address);
      return address;
    }

    private Address place(List<Address> list) {
      Address address = new Address();
      address.scope = this;
      address.index = call.size++;
      list.add(address);
      return address;
    }

    /** Returns a variable's address in this call. The functions on the way capture it, and its outer ones. */
    private Address reach(Address address) {
      if (address.outer == null || address.scope.call == this) return address;
      Address outside = parent.call.reach(address);
      for (Address known : captures) if (known.outside == outside) return known;
      Address inside = place(captures);
      inside.inCell = outside.inCell = true;
      inside.outside = outside;
      inside.outer = reach(outside.outer);
      return inside;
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

  /** Starts a call from what its closure keeps, or a block in the array of its call. */
  public static Object[] enter(Object[] from, Scope scope, Object[] values) {
    Object[] env = scope.call == scope ? new Object[scope.size] : from;
    env[0] = from[0];
    for (int i = 0; i < scope.captures.size(); i++) env[scope.captures.get(i).index] = from[1 + i];
    for (int i = 0; i < scope.variables.size(); i++) {
      Address address = scope.variables.get(i);
      Object value = i < scope.arity && i < values.length ? values[i] : UNBOUND;
      env[address.index] = address.inCell ? new Object[] {value} : value;
    }
    return env;
  }

  public static void define(Object[] env, Address address, Object value) {
    if (address.outer == null) ((Globals) env[0]).set(address.index, value);
    else if (address.inCell) ((Object[]) env[address.index])[0] = value;
    else env[address.index] = value;
  }

  private static Object read(Object[] env, Address address) {
    if (address.outer == null) return ((Globals) env[0]).get(address.index);
    return address.inCell ? ((Object[]) env[address.index])[0] : env[address.index];
  }

  /** Tells whether this very scope has the name yet. */
  public static boolean hasOwn(Object[] env, Scope scope, String name) {
    return scope.own.containsKey(name) && read(env, scope.own.get(name)) != UNBOUND;
  }

  public static Object get(Object[] env, Address address) {
    Object value;
    while ((value = read(env, address)) == UNBOUND && address.outer != null) address = address.outer;
    return value;
  }

  /** Returns false if the name is not bound. */
  public static boolean assign(Object[] env, Address address, Object value) {
    while (address != null && read(env, address) == UNBOUND) address = address.outer;
    if (address != null) define(env, address, value);
    return address != null;
  }

  /** Returns what a closure keeps: the cells of the outer variables that it uses. */
  public static Object[] close(Object[] env, Scope function) {
    Object[] kept = new Object[1 + function.captures.size()];
    kept[0] = env[0];
    for (int i = 1; i < kept.length; i++) kept[i] = env[function.captures.get(i - 1).outside.index];
    return kept;
  }

  /** Lists the variables that this very scope has so far. */
  public static Map<String, Object> variables(Object[] env, Scope scope) {
    Map<String, Object> found = new HashMap<>();
    scope.own.forEach((name, address) -> found.put(name, read(env, address)));
    found.values().removeIf(value -> value == UNBOUND);
    return found;
  }
}
