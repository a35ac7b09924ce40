// Design: frames. An array of values for each scope, with a pointer to the scope around it.
//
// What you must build besides is a resolver: one pass over the syntax tree, before the program runs.
// - It numbers the variables of each scope from 0, parameters first, and stores their count in the
//   node of the function or block.
// - It stores an Address in each node that uses a local variable. Store it in the node itself: a
//   side table, as in Crafting Interpreters, costs a hash lookup for each use and loses most of the
//   saving.
// - A name that it finds in no scope is a global. Keep those in a Map.
// For recursion and late definitions, number all the names of a scope before you resolve its body.
//
// What it cannot do: bind a local name that the resolver did not see, as eval or a run-time macro
// can.

/** @typedef {unknown} Value Your type of value. A variable is undefined until it is defined. */
/** @typedef {unknown[]} Env The enclosing frame and then the values, so that a scope is one array. */

/**
 * @typedef {object} Address
 * @property {number} depth How many scopes lie between the use and the definition.
 * @property {number} index The variable's number in its scope.
 */

/** @type {() => Env} */
export function empty() {
  return [null];
}

/**
 * Starts a scope of `size` variables, of which the first are the parameters.
 * @type {(env: Env, size: number, values: Value[]) => Env}
 */
export function enter(env, size, values) {
  const frame = new Array(1 + size);
  frame[0] = env;
  for (let i = 0; i < values.length; i++) frame[1 + i] = values[i];
  return frame;
}

/** @type {(env: Env, address: Address, value: Value) => void} */
export function define(env, address, value) {
  env[1 + address.index] = value;
}

/** @type {(env: Env, address: Address) => Value} */
export function get(env, address) {
  return frameOf(env, address)[1 + address.index];
}

/** @type {(env: Env, address: Address, value: Value) => void} */
export function assign(env, address, value) {
  frameOf(env, address)[1 + address.index] = value;
}

/**
 * Returns what a closure keeps. Each of its calls enters a scope inside that.
 * @type {(env: Env) => Env}
 */
export function close(env) {
  return env;
}

/** @type {(env: Env, address: Address) => Env} */
function frameOf(env, address) {
  for (let depth = address.depth; depth > 0; depth--) env = /** @type {Env} */ (env[0]);
  return env;
}
