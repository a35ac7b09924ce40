// Gives a recipe that searches by name, renamed to Recipe, the operations of the others.

final class Env {
  static final Object UNBOUND = Recipe.UNBOUND;

  record Scope(String... names) {
    Scope function(String... parameters) { return new Scope(parameters); }

    Scope block() { return new Scope(); }

    String declare(String name) { return name; }

    String resolve(String name) { return name; }
  }

  private Recipe recipe;

  private Env(Recipe recipe) { this.recipe = recipe; }

  static Env empty() { return new Env(new Recipe()); }

  static Env enter(Env env, Scope scope, Object[] values) { return new Env(env.recipe.enter(scope.names, values)); }

  static void define(Env env, String name, Object value) {
    if (Walker.asItRuns) env.recipe.define(name, value);
    else env.recipe = env.recipe.extend(name, value); // Only for list.
  }

  static boolean hasOwn(Env env, Scope scope, String name) { return env.recipe.hasOwn(name); }

  static java.util.Map<String, Object> variables(Env env, Scope scope) { return env.recipe.variables(); }

  static Object get(Env env, String name) { return env.recipe.get(name); }

  static boolean assign(Env env, String name, Object value) { return env.recipe.assign(name, value); }

  static Env close(Env env, Scope function) { return new Env(env.recipe.close()); }
}
