// How the replayer calls a file that has a Scope and static methods.

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

final class EnvbenchCalls {
  private static final List<Env.Scope> SCOPES = new ArrayList<>(List.of(new Env.Scope()));

  private EnvbenchCalls() {}

  /** The recipes differ in their types of environment and address, which the compiler fills in here. */
  @SuppressWarnings("unchecked")
  private static <T> T as(Object value) {
    return (T) value;
  }

  static Object empty() {
    return Env.empty();
  }

  static Object key(EnvbenchReplay.Site site) {
    Env.Scope scope = SCOPES.get(site.numbers[0]);
    return site.kind == EnvbenchReplay.DEFINE ? scope.declare(site.name) : scope.resolve(site.name);
  }

  static Object scope(EnvbenchReplay.Site site) {
    Env.Scope scope = SCOPES.get(site.numbers[0]);
    if (site.kind == EnvbenchReplay.SCOPE) {
      String[] parameters = Arrays.copyOf(site.names, site.numbers[2]);
      scope = site.numbers[1] == 1 ? scope.function(parameters) : scope.block(parameters);
      Arrays.stream(site.names).forEach(scope::declare);
      SCOPES.add(scope);
    }
    return scope;
  }

  static Object enter(Object env, EnvbenchReplay.Site site) {
    return Env.enter(as(env), as(site.key), site.values);
  }

  static void define(Object env, EnvbenchReplay.Site site) {
    Env.define(as(env), as(site.key), site.values[0]);
  }

  static Object extend(Object env, EnvbenchReplay.Site site) {
    throw new UnsupportedOperationException();
  }

  static Object get(Object env, EnvbenchReplay.Site site) {
    return Env.get(as(env), as(site.key));
  }

  static void assign(Object env, EnvbenchReplay.Site site) {
    Env.assign(as(env), as(site.key), site.values[0]); // Only for assign.
  }

  static Object close(Object env, EnvbenchReplay.Site site) {
    return Env.close(as(env), as(site.key));
  }
}
