/** @typedef {unknown} Value Your type of value. */
/** @typedef {any[]} Env The enclosing frame and then the values, so that a scope is one array. */
/**
 * A variable is `depth` scopes out. While it is unset, the search goes on from there at `outer`. A global has no outer
 * address.
 * @typedef {{ depth: number, index: number, outer: Address | null }} Address
 */

export const UNBOUND = Symbol("unbound");

/** What the resolver knows of a function, a block or the top level. */
export class Scope {
  /** @type {Map<string, Address>} */
  own = new Map();
  size = 0;

  constructor(/** @type {Scope | null} */ parent = null, /** @type {string[]} */ parameters = []) {
    this.parent = parent;
    this.arity = parameters.length;
    for (const name of parameters) this.#add(name);
  }

  function = (/** @type {string[]} */ parameters = []) => new Scope(this, parameters);
  block = this.function;
  declare = (/** @type {string} */ name) => this.own.get(name) ?? this.#add(name);

  /** @type {(name: string) => Address} */
  resolve(name) {
    let [scope, depth] = [/** @type {Scope} */ (this), 0];
    for (; scope.parent !== null && !scope.own.has(name); depth++) scope = scope.parent;
    const { index, outer } = scope.declare(name);
    return { depth, index, outer };
  }

  /** @type {(name: string) => Address} */
  #add(name) {
    const address = { depth: 0, index: ++this.size, outer: this.parent && this.resolve(name) };
    this.own.set(name, address);
    return address;
  }
}

/** @type {() => Env} */
export const empty = () => [null];

/**
 * Starts the scope of a call or a block, with its parameters bound.
 * @type {(env: Env, scope: Scope, values: Value[]) => Env}
 */
export function enter(env, { size, arity }, values) {
  const frame = new Array(1 + size);
  frame[0] = env;
  for (let i = 0; i < size; i++) frame[1 + i] = i < arity && i < values.length ? values[i] : UNBOUND;
  return frame;
}

/** @type {(env: Env, address: Address, value: Value) => void} */
export function define(env, { index }, value) {
  while (env.length < index) env.push(UNBOUND); // The top level grows as its globals are defined.
  env[index] = value;
}

/** @type {(env: Env, address: Address) => Value} */
const read = (env, { index }) => (index < env.length ? env[index] : UNBOUND);

/** Tells whether this very scope has the name yet. @type {(env: Env, scope: Scope, name: string) => boolean} */
export const hasOwn = (env, scope, name) => scope.own.has(name) && read(env, scope.declare(name)) !== UNBOUND;

/** @type {(env: Env, address: Address) => Value} */
export function get(env, address) {
  for (; ; address = address.outer) {
    for (let depth = address.depth; depth > 0; depth--) env = env[0];
    const value = read(env, address);
    if (value !== UNBOUND || address.outer === null) return value;
  }
}

/** Returns false if the name is not bound. @type {(env: Env, address: Address, value: Value) => boolean} */
export function assign(env, address, value) {
  for (; ; address = address.outer) {
    for (let depth = address.depth; depth > 0; depth--) env = env[0];
    if (read(env, address) !== UNBOUND) break;
    if (address.outer === null) return false;
  }
  env[address.index] = value;
  return true;
}

/** Returns what a closure keeps. @type {(env: Env, scope: Scope) => Env} */
export const close = (env) => env;

/** Lists the variables that this very scope has so far. @type {(env: Env, scope: Scope) => Map<string, Value>} */
export function variables(env, scope) {
  const set = [...scope.own].filter(([, address]) => read(env, address) !== UNBOUND);
  return new Map(set.map(([name, address]) => [name, read(env, address)]));
}
