// Under interface 1, how the replayer calls a design that searches by name.

final class EnvbenchCalls extends EnvbenchReplay.Defaults {
  private EnvbenchCalls() {}

  static Object empty() {
    return new Env();
  }

  static Object key(EnvbenchReplay.Site site) {
    return site.name;
  }

  static Object enter(Object env, EnvbenchReplay.Site site) {
    return ((Env) env).enter(site.names, site.values);
  }

  static void define(Object env, EnvbenchReplay.Site site) {
    ((Env) env).define(site.name, site.values[0]);
  }

  static Object get(Object env, EnvbenchReplay.Site site) {
    return ((Env) env).get(site.name);
  }

  static Object close(Object env, EnvbenchReplay.Site site) {
    return ((Env) env).close();
  }
}
