// Design: chained-hash. A hash table for each scope, with a pointer to the scope around it.
//
// This is what most books teach. A use of a name finds the nearest definition that has run by then, even one that
// ran after the closure was made. Its price is a new table for each call, and a search of one table after another
// for each variable.
//
// Globals: new Env() makes the top level, which holds them. Every call and every block must enter a scope, even a
// block at the top level, or what it defines is global.
//
// Nil is a value like any other: get returns UNBOUND, and not undefined, for a name that is not bound. A spare
// argument is dropped, a missing one leaves its name unbound, and of two parameters with one name the last counts.
//
// What it cannot do: replace a resolver, as Lox has, under which a closure never sees a later definition. It allows
// eval, but has no way to delete a variable, no `with`, and no locks for threads.
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

/** @typedef {unknown} Value Your type of value. */

export const UNBOUND = Symbol("unbound");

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
   * @type {(names: string[], values: Value[]) => Env}
   */
  enter(names, values) {
    const scope = new Env(this);
    for (let i = 0; i < names.length && i < values.length; i++) scope.define(names[i], values[i]);
    return scope;
  }

  /** @type {(name: string, value: Value) => void} */
  define(name, value) {
    this.table[name] = value;
  }

  /** Tells whether this very scope has the name. @type {(name: string) => boolean} */
  hasOwn(name) {
    return name in this.table;
  }

  /** @type {(name: string) => Value} */
  get(name) {
    const scope = this.#find(name);
    return scope === null ? UNBOUND : scope.table[name];
  }

  /** Returns false if the name is not bound. @type {(name: string, value: Value) => boolean} */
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
