// Design: frames. An array of values for each scope, with a pointer to the scope around it.
//
// What you must build besides is a resolver: one pass over the syntax tree, before the program runs.
// - It numbers the variables of each scope from 0, parameters first, and stores their count in the
//   node of the function or block.
// - It stores an Address in each node that uses a local variable. Store it in the node itself: a
//   side table, as in Crafting Interpreters, costs a hash lookup for each use and loses most of the
//   saving.
// - A name that it finds in no scope is a global. Keep those in a HashMap.
// For recursion and late definitions, number all the names of a scope before you resolve its body.
//
// What it cannot do: bind a local name that the resolver did not see, as eval or a run-time macro
// can.

final class Env {
  /**
   * Where a variable is, seen from one of its uses.
   *
   * @param depth how many scopes lie between the use and the definition
   * @param index the variable's number in its scope
   */
  record Address(int depth, int index) {}

  private final Object[] values; // A variable holds null until it is defined.
  private final Env parent;

  Env() {
    this(new Object[0], null);
  }

  private Env(Object[] values, Env parent) {
    this.values = values;
    this.parent = parent;
  }

  /** Starts a scope of {@code size} variables, of which the first are the parameters. */
  Env enter(int size, Object[] arguments) {
    Object[] frame = new Object[size];
    for (int i = 0; i < arguments.length; i++) {
      frame[i] = arguments[i];
    }
    return new Env(frame, this);
  }

  void define(Address address, Object value) {
    values[address.index] = value;
  }

  Object get(Address address) {
    return frameOf(address)[address.index];
  }

  void assign(Address address, Object value) {
    frameOf(address)[address.index] = value;
  }

  /** Returns what a closure keeps. Each of its calls enters a scope inside that. */
  Env close() {
    return this;
  }

  private Object[] frameOf(Address address) {
    Env scope = this;
    for (int depth = address.depth; depth > 0; depth--) {
      scope = scope.parent;
    }
    return scope.values;
  }
}
