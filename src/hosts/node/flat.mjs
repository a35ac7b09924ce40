/** @typedef {unknown} Value Your type of value. */
/** @typedef {any[]} Env The globals, then values and cells. A cell is an array of one value, which closures share. */
/**
 * While a variable is unset, the search goes on at `outer`. A global has none. A captured variable has its address
 * `outside`, in the function around this one.
 * @typedef {{ scope: Scope, index: number, inCell: boolean, outer: Address | null, outside: any }} Address
 */

export const UNBOUND = Symbol("unbound");

/** What the resolver knows of a function, a block or the top level. */
export class Scope {
  own = /** @type {Map<string, Address>} */ (new Map());
  variables = /** @type {Address[]} */ ([]);
  captures = /** @type {Address[]} */ ([]);
  size = 1;

  constructor(/** @type {Scope | null} */ parent = null, /** @type {string[]} */ parameters = [], isBlock = false) {
    this.parent = parent;
    /** A block uses the array of the call around it, unless it is at the top level. @type {Scope} */
    this.call = isBlock && parent?.parent ? parent.call : this;
    /** @type {Scope} */
    this.top = parent?.top ?? this;
    this.arity = parameters.length;
    for (const name of parameters) this.#add(name, this.top);
  }

  function = (/** @type {string[]} */ parameters) => new Scope(this, parameters);
  block = (/** @type {string[]} */ names = []) => new Scope(this, names, true);
  declare = (/** @type {string} */ name) => this.own.get(name) ?? this.#add(name, this);
  /** Declares a name that hides the outer local variables even while it is unset. */
  declareHiding = (/** @type {string} */ name) => this.own.get(name) ?? this.#add(name, this.top);

  /** @type {(name: string) => Address} */
  resolve(name) {
    let scope = /** @type {Scope} */ (this);
    while (scope.parent !== null && !scope.own.has(name)) scope = scope.parent;
    return this.call.#reach(scope.declare(name));
  }

  /** @type {(name: string, fallback: Scope) => Address} */
  #add(name, fallback) {
    const address = this.#place(this.variables, this.parent && fallback.resolve(name), null);
    this.own.set(name, address);
    return address;
  }

  /** @type {(list: Address[], outer: Address | null, outside: Address | null) => Address} */
  #place(list, outer, outside) {
    list.push({ scope: this, index: this.call.size++, inCell: outside !== null, outer, outside });
    return list[list.length - 1];
  }

  /**
   * Returns a variable's address in this call. The functions on the way capture it, and its outer ones.
   * @type {(address: Address) => Address}
   */
  #reach(address) {
    if (address.outer === null || address.scope.call === this || this.parent === null) return address;
    const outside = this.parent.call.#reach(address);
    outside.inCell = true;
    const known = this.captures.find((inside) => inside.outside === outside);
    return known ?? this.#place(this.captures, outside.outer && this.#reach(outside.outer), outside);
  }
}

/** @type {() => Env} */
export const empty = () => [[]];

/**
 * Starts a call from what its closure keeps, or a block in the array of its call.
 * @type {(from: Env, scope: Scope, values: Value[]) => Env}
 */
export function enter(from, scope, values) {
  const { variables, captures, arity } = scope;
  const env = scope.call === scope ? new Array(scope.size) : from;
  env[0] = from[0];
  for (let i = 0; i < captures.length; i++) env[captures[i].index] = from[1 + i];
  for (let i = 0; i < variables.length; i++) {
    const value = i < arity && i < values.length ? values[i] : UNBOUND;
    env[variables[i].index] = variables[i].inCell ? [value] : value;
  }
  return env;
}

/** @type {(env: Env, address: Address, value: Value) => void} */
export function define(env, { index, inCell, outer }, value) {
  while (outer === null && env[0].length < index) env[0].push(UNBOUND);
  if (inCell) env[index][0] = value;
  else (outer === null ? env[0] : env)[index] = value;
}

/** @type {(env: Env, address: Address) => Value} */
function read(env, { index, inCell, outer }) {
  if (outer === null) return index < env[0].length ? env[0][index] : UNBOUND;
  return inCell ? env[index][0] : env[index];
}

/** Tells whether this very scope has the name yet. @type {(env: Env, scope: Scope, name: string) => boolean} */
export const hasOwn = (env, scope, name) => scope.own.has(name) && read(env, scope.declare(name)) !== UNBOUND;

/** @type {(env: Env, address: Address) => Value} */
export function get(env, address) {
  let value;
  while ((value = read(env, address)) === UNBOUND && address.outer !== null) address = address.outer;
  return value;
}

/** Returns false if the name is not bound. @type {(env: Env, address: Address | null, value: Value) => boolean} */
export function assign(env, address, value) {
  while (address !== null && read(env, address) === UNBOUND) address = address.outer;
  if (address !== null) define(env, address, value);
  return address !== null;
}

/** Returns what a closure keeps: the cells of the variables that it uses. @type {(env: Env, scope: Scope) => Env} */
export function close(env, { captures }) {
  const kept = new Array(1 + captures.length);
  kept[0] = env[0];
  for (let i = 0; i < captures.length; i++) kept[1 + i] = env[captures[i].outside.index];
  return kept;
}

/** Lists the variables that this very scope has so far. @type {(env: Env, scope: Scope) => Map<string, Value>} */
export function variables(env, scope) {
  const set = [...scope.own].filter(([, address]) => read(env, address) !== UNBOUND);
  return new Map(set.map(([name, address]) => [name, read(env, address)]));
}
