// Under interface 1, how the replayer calls the design frames.

final class EnvbenchCalls extends EnvbenchReplay.Defaults {
  private EnvbenchCalls() {}

  static Object empty() {
    return new Env();
  }

  static Object key(EnvbenchReplay.Site site) {
    return new Env.Address(site.numbers[0], site.numbers[1]);
  }

  static Object enter(Object env, EnvbenchReplay.Site site) {
    return ((Env) env).enter(site.size, site.values);
  }

  static void define(Object env, EnvbenchReplay.Site site) {
    ((Env) env).define((Env.Address) site.key, site.values[0]);
  }

  static Object get(Object env, EnvbenchReplay.Site site) {
    return ((Env) env).get((Env.Address) site.key);
  }

  static Object close(Object env, EnvbenchReplay.Site site) {
    return ((Env) env).close();
  }
}
