// Design: flat. One array for each call. A closure copies only the variables that it uses.
//
// You must write a resolver: one walk over the syntax tree before it runs, which uses Scope below.
// - Start from new Scope(), the top level. Wherever your interpreter makes an environment, take
//   scope.function(parameters) or scope.block(names), and store that in the node.
// - Store scope.declare(name) in each definition, and scope.resolve(name) in each read and each assignment. Store
//   them in the node itself: a side table loses most of the saving.
//
// When you declare a name decides what programs mean, so follow what you have now.
// - If you search a chain of tables as the program runs, as Monkey, mal and lis.py do: on making a Scope, first
//   declare every name that its body may bind. Look inside ifs and loops, but not inside inner scopes. A name is
//   unset until its definition has run, and until then the search goes on outwards, so `let x = x + 1` reads the
//   outer x.
// - If you have a resolver already, as Lox has: declare a name where that does, on reaching its definition.
//
// Globals: they are in the top-level Scope, so keep that one for the whole session. To add a built-in, define it at
// top.declare(name). Nil is a value like any other: get returns UNBOUND, and not undefined, for a name that is not
// bound. A spare argument is dropped, a missing one leaves its name unbound, and of two parameters with one name
// the last counts.
//
// What it cannot do: bind a local name that the resolver did not see, as eval, run-time macros and JavaScript's
// `with` can. With those, use list or chained-vector. It has no way to delete a variable, and no locks for threads.
// A continuation may not resume one call twice, since blocks share its array.
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

/** @typedef {unknown} Value Your type of value. */
/** @typedef {any[]} Env Values and cells. A cell is an array of one value, which closures share. */
/**
 * While a variable is unset, the search goes on at `outer`. A global has none, and its value is in its `cell`. A
 * captured variable has its address `outside`, in the function around this one.
 * @typedef {{ scope: Scope, index: number, inCell: boolean, outer: Address | null, cell: any, outside: any }} Address
 */

export const UNBOUND = Symbol("unbound");

/** What the resolver knows of a function, a block or the top level. */
export class Scope {
  own = /** @type {Map<string, Address>} */ (new Map());
  variables = /** @type {Address[]} */ ([]);
  captures = /** @type {Address[]} */ ([]);
  size = 0;

  constructor(/** @type {Scope | null} */ parent = null, /** @type {string[]} */ parameters = [], isBlock = false) {
    this.parent = parent;
    /** A block uses the array of the call around it, unless it is at the top level. @type {Scope} */
    this.call = isBlock && parent?.parent ? parent.call : this;
    this.arity = parameters.length;
    for (const name of parameters) this.#add(name);
  }

  function = (/** @type {string[]} */ parameters) => new Scope(this, parameters);
  block = (/** @type {string[]} */ names = []) => new Scope(this, names, true);
  declare = (/** @type {string} */ name) => this.own.get(name) ?? this.#add(name);

  /** @type {(name: string) => Address} */
  resolve(name) {
    let scope = /** @type {Scope} */ (this);
    while (scope.parent !== null && !scope.own.has(name)) scope = scope.parent;
    return this.call.#reach(scope.declare(name));
  }

  /** @type {(name: string) => Address} */
  #add(name) {
    const address = this.#place(this.variables, this.parent && this.resolve(name), null);
    this.own.set(name, address);
    return address;
  }

  /** @type {(list: Address[], outer: Address | null, outside: Address | null) => Address} */
  #place(list, outer, outside) {
    const cell = outer ? null : [UNBOUND];
    list.push({ scope: this, index: this.call.size++, inCell: outside !== null, outer, cell, outside });
    return list[list.length - 1];
  }

  /**
   * Returns a variable's address in this call. The functions on the way capture it, and those that it hides.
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
export const empty = () => [];

/**
 * Starts a call from what its closure keeps, or a block in the array of its call.
 * @type {(from: Env, scope: Scope, values: Value[]) => Env}
 */
export function enter(from, scope, values) {
  const { variables, captures, arity } = scope;
  const env = scope.call === scope ? new Array(scope.size) : from;
  for (let i = 0; i < captures.length; i++) env[captures[i].index] = from[i];
  for (let i = 0; i < variables.length; i++) {
    const value = i < arity && i < values.length ? values[i] : UNBOUND;
    env[variables[i].index] = variables[i].inCell ? [value] : value;
  }
  return env;
}

/** @type {(env: Env, address: Address, value: Value) => void} */
export function define(env, { index, inCell, cell }, value) {
  if (inCell || cell) (cell ?? env[index])[0] = value;
  else env[index] = value;
}

/** @type {(env: Env, address: Address) => Value} */
const read = (env, { index, inCell, cell }) => (inCell || cell ? (cell ?? env[index])[0] : env[index]);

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
export const close = (env, scope) => scope.captures.map((inside) => env[inside.outside.index]);
