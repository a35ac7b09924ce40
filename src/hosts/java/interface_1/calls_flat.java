// Under interface 1, how the replayer calls the design flat.

final class EnvbenchCalls extends EnvbenchReplay.Defaults {
  private EnvbenchCalls() {}

  static Object empty() {
    return Env.empty();
  }

  static Object key(EnvbenchReplay.Site site) {
    return new Env.Address(site.numbers[0], false);
  }

  static Object enter(Object env, EnvbenchReplay.Site site) {
    return Env.enter((Object[]) env, site.size, site.values);
  }

  static void define(Object env, EnvbenchReplay.Site site) {
    Env.define((Object[]) env, (Env.Address) site.key, site.values[0]);
  }

  static Object get(Object env, EnvbenchReplay.Site site) {
    return Env.get((Object[]) env, (Env.Address) site.key);
  }

  static Object close(Object env, EnvbenchReplay.Site site) {
    return Env.close((Object[]) env, site.numbers);
  }
}
