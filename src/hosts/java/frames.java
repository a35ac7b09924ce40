// Design: frames. An array of values for each scope, with a pointer to the scope around it.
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
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

import java.util.HashMap;
import java.util.Map;

/** An environment is a bare array, so that a call allocates once: the enclosing frame, and then the values. */
public final class Env {
  public static final Object UNBOUND = new Object();

  /**
   * A variable is {@code depth} scopes out. While it is unset, the search goes on from there at {@code outer}. A global
   * has no outer address, and its value is in its {@code cell}.
   */
  public record Address(int depth, int index, Address outer, Object[] cell) {}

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
      return new Address(depth, found.index, found.outer, found.cell);
    }

    private void add(String name) {
      if (parent == null) own.put(name, new Address(0, 0, null, new Object[] {UNBOUND}));
      else own.put(name, new Address(0, ++size, resolve(name), null));
    }
  }

  private Env() {}

  public static Object[] empty() { return new Object[1]; }

  /** Starts the scope of a call or a block, with its parameters bound. */
  public static Object[] enter(Object[] env, Scope scope, Object[] values) {
    Object[] frame = new Object[1 + scope.size];
    frame[0] = env;
    for (int i = 0; i < scope.size; i++) frame[1 + i] = i < scope.arity && i < values.length ? values[i] : UNBOUND;
    return frame;
  }

  public static void define(Object[] env, Address address, Object value) {
    (address.cell == null ? env : address.cell)[address.index] = value;
  }

  /** Tells whether this very scope has the name yet. */
  public static boolean hasOwn(Object[] env, Scope scope, String name) {
    Address address = scope.own.get(name);
    return address != null && (address.cell == null ? env : address.cell)[address.index] != UNBOUND;
  }

  public static Object get(Object[] env, Address address) {
    for (; address.outer != null; address = address.outer) {
      for (int depth = address.depth; depth > 0; depth--) env = (Object[]) env[0];
      if (env[address.index] != UNBOUND) return env[address.index];
    }
    return address.cell[0];
  }

  /** Returns false if the name is not bound. */
  public static boolean assign(Object[] env, Address address, Object value) {
    for (; address.outer != null; address = address.outer) {
      for (int depth = address.depth; depth > 0; depth--) env = (Object[]) env[0];
      if (env[address.index] != UNBOUND) break;
    }
    boolean isBound = address.outer != null || address.cell[0] != UNBOUND;
    if (isBound) define(env, address, value);
    return isBound;
  }

  /** Returns what a closure keeps. Each of its calls enters a scope inside that. */
  public static Object[] close(Object[] env, Scope function) { return env; }
}
