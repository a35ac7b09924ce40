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

  /** Lists the variables of this very scope. */
  variables() {
    return new Map(Object.entries(this.table));
  }

  /** @param {string} name */
  #find(name) {
    /** @type {Env | null} */
    let scope = this;
    while (scope !== null && !(name in scope.table)) scope = scope.parent;
    return scope;
  }
}
