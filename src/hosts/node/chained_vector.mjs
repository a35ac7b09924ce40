// Design: chained-vector. The names and values of each scope side by side, and the scope around it.
//
// Most scopes are so small that one short array is cheaper than a hash table.
//
// What you must build besides: keep the globals in a Map, and look there when get returns undefined
// or assign returns false. Assignment, recursion, eval and late definitions all work as with tables.
//
// What it cannot do: a scope with dozens of names is slow to search.

/** @typedef {unknown} Value Your type of value. Here undefined means "not bound". */
/** @typedef {{ pairs: unknown[], parent: Env | null }} Env The pairs are name, value, name, value. */

/** @type {() => Env} */
export function empty() {
  return { pairs: [], parent: null };
}

/**
 * Starts the scope of a call or a block, with its parameters bound.
 * @type {(env: Env, names: string[], values: Value[]) => Env}
 */
export function enter(env, names, values) {
  const pairs = new Array(2 * names.length);
  for (let i = 0; i < names.length; i++) {
    pairs[2 * i] = names[i];
    pairs[2 * i + 1] = values[i];
  }
  return { pairs, parent: env };
}

/**
 * A name that is defined again hides the earlier one, since a search starts at the end.
 * @type {(env: Env, name: string, value: Value) => void}
 */
export function define(env, name, value) {
  env.pairs.push(name, value);
}

/** @type {(env: Env | null, name: string) => Value} */
export function get(env, name) {
  for (; env !== null; env = env.parent) {
    for (let i = env.pairs.length - 2; i >= 0; i -= 2) {
      if (env.pairs[i] === name) return env.pairs[i + 1];
    }
  }
  return undefined;
}

/**
 * Returns false if the name is not bound.
 * @type {(env: Env | null, name: string, value: Value) => boolean}
 */
export function assign(env, name, value) {
  for (; env !== null; env = env.parent) {
    for (let i = env.pairs.length - 2; i >= 0; i -= 2) {
      if (env.pairs[i] === name) {
        env.pairs[i + 1] = value;
        return true;
      }
    }
  }
  return false;
}

/**
 * Returns what a closure keeps. Each of its calls enters a scope inside that.
 * @type {(env: Env) => Env}
 */
export function close(env) {
  return env;
}
