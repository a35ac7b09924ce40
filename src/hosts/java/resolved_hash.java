import java.util.*;

public final class Env {
  public static final Object UNBOUND = new Object();
  /** The side table of depths: how many scopes lie between each use of a local variable and its definition. */
  private static final Map<Use, Integer> DEPTHS = new HashMap<>();

  /** Stands for the syntax node of a variable. */
  public static final class Use {
    private final String name;

    private Use(String name) { this.name = name; }
  }

  /** What the resolver knows of a function, a block or the top level. */
  public static final class Scope {
    private final Scope parent;
    private final String[] parameters;
    private final Set<String> names;

    public Scope() { this(null, new String[0]); }

    private Scope(Scope parent, String[] parameters) {
      this.parent = parent;
      this.parameters = parameters;
      names = new HashSet<>(Arrays.asList(parameters));
    }

    public Scope function(String... parameters) { return new Scope(this, parameters); }

    public Scope block(String... names) { return new Scope(this, names); }

    public Use declare(String name) {
      names.add(name);
      return resolve(name);
    }

    public Use resolve(String name) {
      Use use = new Use(name);
      Scope scope = this;
      int depth = 0;
      for (; scope.parent != null && !scope.names.contains(name); depth++) scope = scope.parent;
      if (scope.parent != null) DEPTHS.put(use, depth);
      return use;
    }
  }

  private final Map<String, Object> table = new HashMap<>();
  private final Map<String, Object> globals;
  private final Env parent;

  private Env(Env parent) {
    this.parent = parent;
    globals = parent == null ? table : parent.globals;
  }

  public static Env empty() { return new Env(null); }

  /** Starts the scope of a call or a block, with its parameters bound. */
  public static Env enter(Env env, Scope scope, Object[] values) {
    Env inner = new Env(env);
    for (int i = 0; i < scope.parameters.length && i < values.length; i++) {
      inner.table.put(scope.parameters[i], values[i]);
    }
    return inner;
  }

  public static void define(Env env, Use use, Object value) { env.table.put(use.name, value); }

  /** Tells whether this very scope has the name. */
  public static boolean hasOwn(Env env, Scope scope, String name) { return env.table.containsKey(name); }

  public static Object get(Env env, Use use) { return tableOf(env, use).getOrDefault(use.name, UNBOUND); }

  /** Returns false if the name is not bound. */
  public static boolean assign(Env env, Use use, Object value) {
    Map<String, Object> table = tableOf(env, use);
    boolean isBound = table.containsKey(use.name);
    if (isBound) table.put(use.name, value);
    return isBound;
  }

  /** Returns what a closure keeps. Each of its calls enters a scope inside that. */
  public static Env close(Env env, Scope function) { return env; }

  /** Lists the variables of this very scope. */
  public static Map<String, Object> variables(Env env, Scope scope) { return new HashMap<>(env.table); }

  private static Map<String, Object> tableOf(Env env, Use use) {
    Integer depth = DEPTHS.get(use);
    if (depth == null) return env.globals;
    for (int i = 0; i < depth; i++) env = env.parent;
    return env.table;
  }
}
