// Design: frames. An array of values for each scope, with a pointer to the scope around it.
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
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

/** @typedef {unknown} Value Your type of value. */
/** @typedef {any[]} Env The enclosing frame and then the values, so that a scope is one array. */
/**
 * A variable is `depth` scopes out. While it is unset, the search goes on from there at `outer`. A global has no outer
 * address, and its value is in its `cell`.
 * @typedef {{ depth: number, index: number, outer: Address | null, cell: any }} Address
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
    const { index, outer, cell } = scope.declare(name);
    return { depth, index, outer, cell };
  }

  /** @type {(name: string) => Address} */
  #add(name) {
    const outer = this.parent && this.resolve(name);
    const address = { depth: 0, index: outer ? ++this.size : 0, outer, cell: outer ? null : [UNBOUND] };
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
export function define(env, address, value) {
  (address.cell ?? env)[address.index] = value;
}

/** Tells whether this very scope has the name yet. @type {(env: Env, scope: Scope, name: string) => boolean} */
export function hasOwn(env, scope, name) {
  const address = scope.own.get(name);
  return address !== undefined && (address.cell ?? env)[address.index] !== UNBOUND;
}

/** @type {(env: Env, address: Address) => Value} */
export function get(env, address) {
  for (; address.outer !== null; address = address.outer) {
    for (let depth = address.depth; depth > 0; depth--) env = env[0];
    if (env[address.index] !== UNBOUND) return env[address.index];
  }
  return address.cell[0];
}

/** Returns false if the name is not bound. @type {(env: Env, address: Address, value: Value) => boolean} */
export function assign(env, address, value) {
  for (; address.outer !== null; address = address.outer) {
    for (let depth = address.depth; depth > 0; depth--) env = env[0];
    if (env[address.index] !== UNBOUND) break;
  }
  const isBound = address.outer !== null || address.cell[0] !== UNBOUND;
  if (isBound) define(env, address, value);
  return isBound;
}

/** Returns what a closure keeps. @type {(env: Env, scope: Scope) => Env} */
export const close = (env) => env;
