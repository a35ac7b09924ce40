// How the replayer calls a file whose Env has methods that take names.

final class EnvbenchCalls {
  private EnvbenchCalls() {}

  static Object empty() {
    return new Env();
  }

  static Object key(EnvbenchReplay.Site site) {
    return site.name;
  }

  static Object scope(EnvbenchReplay.Site site) {
    return null;
  }

  static Object enter(Object env, EnvbenchReplay.Site site) {
    return ((Env) env).enter(site.names, site.values);
  }

  static void define(Object env, EnvbenchReplay.Site site) {
    ((Env) env).define(site.name, site.values[0]);
  }

  static Object extend(Object env, EnvbenchReplay.Site site) {
    env = ((Env) env).extend(site.name, site.values[0]); // Only for list.
    return env;
  }

  static Object get(Object env, EnvbenchReplay.Site site) {
    return ((Env) env).get(site.name);
  }

  static void assign(Object env, EnvbenchReplay.Site site) {
    ((Env) env).assign(site.name, site.values[0]); // Only for assign.
  }

  static Object close(Object env, EnvbenchReplay.Site site) {
    return ((Env) env).close();
  }
}
