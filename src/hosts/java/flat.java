// Design: flat. One array for each call. A closure copies only the variables that it uses.
//
// You must write a resolver: one walk over the syntax tree before it runs, which uses Scope below.
// - Start from new Env.Scope(), the top level. Wherever your interpreter makes an environment, take
//   scope.function(parameters) or scope.block(names), and store that in the node.
// - Store scope.declare(name) in each definition, and scope.resolve(name) in each read and each assignment. Store
//   them in the node itself: a side table loses most of the saving.
//
// When you declare a name decides what programs mean, so follow what you have now.
// - If you search a chain of tables as the program runs, as Monkey, mal and lis.py do: on making a Scope, first
//   declare every name that its body may bind. Look inside ifs and loops, but not inside inner scopes. A name is
//   unset until its definition has run, and until then the search goes on outwards, so `let x = x + 1` reads the
//   outer x.
// - If you have a resolver already, as Lox has: declare a name where that does, on reaching its definition.
//
// Globals: they are in the top-level Scope, so keep that one for the whole session. To add a built-in, define it at
// top.declare(name). Nil is a value like any other: get returns UNBOUND, and not null, for a name that is not
// bound. A spare argument is dropped, a missing one leaves its name unbound, and of two parameters with one name
// the last counts.
//
// What it cannot do: bind a local name that the resolver did not see, as eval, run-time macros and JavaScript's
// `with` can. With those, use list or chained-vector. It has no way to delete a variable, and no locks for threads.
// A continuation may not resume one call twice, since blocks share its array.
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

import java.util.*;

/** An environment is a bare array of values and cells. A cell is an array of one value, which closures share. */
public final class Env {
  public static final Object UNBOUND = new Object();

  public static final class Address {
    private Scope scope;
    private int index;
    private Address outer; // Where to go on while it is unset. Null for a global.
    private boolean inCell;
    private Object[] cell; // A global's.
    private Address outside; // A captured variable's address in the function around this one.
  }

  /** What the resolver knows of a function, a block or the top level. */
  public static final class Scope {
    private final Map<String, Address> own = new HashMap<>();
    private final List<Address> variables = new ArrayList<>(), captures = new ArrayList<>();
    private final Scope parent, call; // A block uses the array of the call around it, unless it is at the top level.
    private final int arity;
    private int size;

    public Scope() { this(null, new String[0], false); }

    private Scope(Scope parent, String[] parameters, boolean isBlock) {
      this.parent = parent;
      call = isBlock && parent.parent != null ? parent.call : this;
      arity = parameters.length;
      for (String name : parameters) add(name);
    }

    public Scope function(String... parameters) { return new Scope(this, parameters, false); }

    public Scope block(String... names) { return new Scope(this, names, true); }

    public Address declare(String name) {
      if (!own.containsKey(name)) add(name);
      return own.get(name);
    }

    public Address resolve(String name) {
      Scope scope = this;
      while (scope.parent != null && !scope.own.containsKey(name)) scope = scope.parent;
      return call.reach(scope.declare(name));
    }

    private void add(String name) {
      Address address = place(variables);
      if (parent == null) address.cell = new Object[] {UNBOUND};
      else address.outer = resolve(name);
      own.put(name, address);
    }

    private Address place(List<Address> list) {
      Address address = new Address();
      address.scope = this;
      address.index = call.size++;
      list.add(address);
      return address;
    }

    /** Returns a variable's address in this call. The functions on the way capture it, and those that it hides. */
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

  private Env() {}

  public static Object[] empty() { return new Object[0]; }

  /** Starts a call from what its closure keeps, or a block in the array of its call. */
  public static Object[] enter(Object[] from, Scope scope, Object[] values) {
    Object[] env = scope.call == scope ? new Object[scope.size] : from;
    for (int i = 0; i < scope.captures.size(); i++) env[scope.captures.get(i).index] = from[i];
    for (int i = 0; i < scope.variables.size(); i++) {
      Address address = scope.variables.get(i);
      Object value = i < scope.arity && i < values.length ? values[i] : UNBOUND;
      env[address.index] = address.inCell ? new Object[] {value} : value;
    }
    return env;
  }

  public static void define(Object[] env, Address address, Object value) {
    if (address.outer == null) address.cell[0] = value;
    else if (address.inCell) ((Object[]) env[address.index])[0] = value;
    else env[address.index] = value;
  }

  private static Object read(Object[] env, Address address) {
    if (address.outer == null) return address.cell[0];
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
    Object[] kept = new Object[function.captures.size()];
    for (int i = 0; i < kept.length; i++) kept[i] = env[function.captures.get(i).outside.index];
    return kept;
  }
}
