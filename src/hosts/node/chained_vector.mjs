// Design: chained-vector. The names and values of each scope side by side, and the scope around it.
//
// Most scopes are so small that a short array is cheaper than a hash table. It is a drop-in for a chain of tables:
// a use of a name finds the nearest definition that has run by then, even one that ran after the closure was made.
//
// Globals: empty() makes the top level, which holds them in a hash table. Every call and every block must enter a
// scope, even a block at the top level, or what it defines is global.
//
// Nil is a value like any other: get returns UNBOUND, and not undefined, for a name that is not bound. A spare
// argument is dropped, a missing one leaves its name unbound, and of two parameters with one name the last counts.
//
// What it cannot do: replace a resolver, as Lox has, under which a closure never sees a later definition. It allows
// eval, but has no way to delete a variable, no `with`, and no locks for threads. A scope with dozens of names is
// slow to search.
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

/** @typedef {unknown} Value Your type of value. */
/** @typedef {{ pairs: any, parent: Env | null }} Env Name, value, name, value. The top level has a Map instead. */

export const UNBOUND = Symbol("unbound");

/** @type {() => Env} */
export function empty() {
  return { pairs: new Map(), parent: null };
}

/**
 * Starts the scope of a call or a block, with its parameters bound.
 * @type {(env: Env, names: string[], values: Value[]) => Env}
 */
export function enter(env, names, values) {
  const count = Math.min(names.length, values.length);
  const pairs = new Array(2 * count);
  for (let i = 0; i < count; i++) {
    pairs[2 * i] = names[i];
    pairs[2 * i + 1] = values[i];
  }
  return { pairs, parent: env };
}

/** @type {(env: Env, name: string, value: Value) => void} */
export function define({ pairs, parent }, name, value) {
  if (parent === null) return void pairs.set(name, value);
  const place = placeOf(pairs, name);
  if (place > 0) pairs[place] = value;
  else pairs.push(name, value);
}

/** Tells whether this very scope has the name. @type {(env: Env, name: string) => boolean} */
export function hasOwn({ pairs, parent }, name) {
  return parent === null ? pairs.has(name) : placeOf(pairs, name) > 0;
}

/** @type {(env: Env, name: string) => Value} */
export function get(env, name) {
  for (; env.parent !== null; env = env.parent) {
    const place = placeOf(env.pairs, name);
    if (place > 0) return env.pairs[place];
  }
  const value = env.pairs.get(name);
  return value !== undefined || env.pairs.has(name) ? value : UNBOUND;
}

/** Returns false if the name is not bound. @type {(env: Env | null, name: string, value: Value) => boolean} */
export function assign(env, name, value) {
  while (env !== null && !hasOwn(env, name)) env = env.parent;
  if (env !== null) define(env, name, value);
  return env !== null;
}

/** Returns what a closure keeps. Each of its calls enters a scope inside that. @type {(env: Env) => Env} */
export function close(env) {
  return env;
}

/** Returns where the name's value is, or 0. @type {(pairs: unknown[], name: string) => number} */
function placeOf(pairs, name) {
  for (let i = pairs.length - 2; i >= 0; i -= 2) if (pairs[i] === name) return i + 1;
  return 0;
}
