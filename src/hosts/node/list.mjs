// Design: list. A node for each variable, which points to the variable defined before it.
//
// What you must build besides:
// - Keep the globals in a Map, and look there when get returns undefined or assign returns false.
// - define returns a new environment, so pass that on to the statements that follow.
// - A local function that calls itself must be bound first and filled in afterwards:
//       env = define(env, name, NIL);
//       assign(env, name, new Closure(code, close(env)));
//
// What it cannot do: a closure does not see a local name that is defined after the closure was
// made. If your language allows that, define all the names of a block at its start, and assign
// them later.

/** @typedef {unknown} Value Your type of value. Here undefined means "not bound". */
/** @typedef {{ name: string, value: Value, older: Env } | null} Env */

/** @type {() => Env} */
export function empty() {
  return null;
}

/**
 * Starts the scope of a call or a block, with its parameters bound.
 * @type {(env: Env, names: string[], values: Value[]) => Env}
 */
export function enter(env, names, values) {
  for (let i = 0; i < names.length; i++) env = define(env, names[i], values[i]);
  return env;
}

/** @type {(env: Env, name: string, value: Value) => Env} */
export function define(env, name, value) {
  return { name, value, older: env };
}

/** @type {(env: Env, name: string) => Value} */
export function get(env, name) {
  return find(env, name)?.value;
}

/**
 * Returns false if the name is not bound.
 * @type {(env: Env, name: string, value: Value) => boolean}
 */
export function assign(env, name, value) {
  const node = find(env, name);
  if (node !== null) node.value = value;
  return node !== null;
}

/**
 * Returns what a closure keeps. Each of its calls enters a scope inside that.
 * @type {(env: Env) => Env}
 */
export function close(env) {
  return env;
}

/** @type {(env: Env, name: string) => Env} */
function find(env, name) {
  while (env !== null && env.name !== name) env = env.older;
  return env;
}
