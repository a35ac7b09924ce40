// Design: chained-hash. A hash table for each scope, with a pointer to the scope around it.
//
// This is what the books teach. It needs nothing else from your interpreter, and it allows
// everything: assignment, recursion, eval, and names that are defined after a closure was made.
// The outermost scope, new Env(), holds the globals.
//
// Its price is a new table for each call, and a search of one table after another for each
// variable.

/** @typedef {unknown} Value Your type of value. Here undefined means "not bound". */

export class Env {
  /** @param {Env | null} parent */
  constructor(parent = null) {
    // With no prototype, names such as "constructor" are not bound from the start.
    /** @type {Record<string, Value>} */
    this.table = Object.create(null);
    this.parent = parent;
  }

  /**
   * Starts the scope of a call or a block, with its parameters bound.
   * @param {string[]} names
   * @param {Value[]} values
   */
  enter(names, values) {
    const scope = new Env(this);
    for (let i = 0; i < names.length; i++) scope.define(names[i], values[i]);
    return scope;
  }

  /**
   * @param {string} name
   * @param {Value} value
   */
  define(name, value) {
    this.table[name] = value;
  }

  /** @param {string} name */
  get(name) {
    return this.#find(name)?.table[name];
  }

  /**
   * Returns false if the name is not bound.
   * @param {string} name
   * @param {Value} value
   */
  assign(name, value) {
    const scope = this.#find(name);
    if (scope !== null) scope.table[name] = value;
    return scope !== null;
  }

  /** Returns what a closure keeps. Each of its calls enters a scope inside that. */
  close() {
    return this;
  }

  /** @param {string} name */
  #find(name) {
    /** @type {Env | null} */
    let scope = this;
    while (scope !== null && !(name in scope.table)) scope = scope.parent;
    return scope;
  }
}
