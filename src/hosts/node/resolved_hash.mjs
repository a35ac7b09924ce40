/** @typedef {unknown} Value Your type of value. */
/** @typedef {{ name: string }} Use Stands for the syntax node of a variable. */
/** @typedef {{ table: Map<string, Value>, globals: Map<string, Value>, parent: any }} Env */

export const UNBOUND = Symbol("unbound");
/** The side table of depths: how many scopes lie between each use of a local variable and its definition. */
const depths = new Map();

/** What the resolver knows of a function, a block or the top level. */
export class Scope {
  constructor(/** @type {Scope | null} */ parent = null, /** @type {string[]} */ parameters = []) {
    this.parent = parent;
    this.parameters = parameters;
    this.names = new Set(parameters);
  }

  function(/** @type {string[]} */ parameters) {
    return new Scope(this, parameters);
  }

  block(/** @type {string[]} */ names = []) {
    return new Scope(this, names);
  }

  /** @type {(name: string) => Use} */
  declare(name) {
    this.names.add(name);
    return this.resolve(name);
  }

  /** @type {(name: string) => Use} */
  resolve(name) {
    const use = { name };
    let [scope, depth] = [/** @type {Scope} */ (this), 0];
    for (; scope.parent !== null && !scope.names.has(name); depth++) scope = scope.parent;
    if (scope.parent !== null) depths.set(use, depth);
    return use;
  }
}

/** @type {() => Env} */
export function empty() {
  const globals = new Map();
  return { table: globals, globals, parent: null };
}

/**
 * Starts the scope of a call or a block, with its parameters bound.
 * @type {(env: Env, scope: Scope, values: Value[]) => Env}
 */
export function enter(env, { parameters }, values) {
  const table = new Map();
  for (let i = 0; i < parameters.length && i < values.length; i++) table.set(parameters[i], values[i]);
  return { table, globals: env.globals, parent: env };
}

/** @type {(env: Env, use: Use, value: Value) => void} */
export function define(env, use, value) {
  env.table.set(use.name, value);
}

/** Tells whether this very scope has the name. @type {(env: Env, scope: Scope, name: string) => boolean} */
export function hasOwn(env, scope, name) {
  return env.table.has(name);
}

/** @type {(env: Env, use: Use) => Value} */
export function get(env, use) {
  const table = tableOf(env, use);
  const value = table.get(use.name);
  return value !== undefined || table.has(use.name) ? value : UNBOUND;
}

/** Returns false if the name is not bound. @type {(env: Env, use: Use, value: Value) => boolean} */
export function assign(env, use, value) {
  const table = tableOf(env, use);
  return table.has(use.name) && Boolean(table.set(use.name, value));
}

/**
 * Returns what a closure keeps. Each of its calls enters a scope inside that.
 * @type {(env: Env, scope: Scope) => Env}
 */
export function close(env) {
  return env;
}

/** Lists the variables of this very scope. @type {(env: Env, scope: Scope) => Map<string, Value>} */
export const variables = (env) => new Map(env.table);

/** @type {(env: Env, use: Use) => Map<string, Value>} */
function tableOf(env, use) {
  let depth = depths.get(use);
  if (depth === undefined) return env.globals;
  for (; depth > 0; depth--) env = env.parent;
  return env.table;
}
