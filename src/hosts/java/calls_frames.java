// How the replayer calls the design frames.

final class EnvbenchCalls {
  private EnvbenchCalls() {}

  static Object empty() {
    return new Env();
  }

  static Object key(String name, int[] numbers) {
    return new Env.Address(numbers[0], numbers[1]);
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
