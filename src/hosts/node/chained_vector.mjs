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

/** Lists the variables of this very scope. @type {(env: Env) => Map<string, Value>} */
export function variables({ pairs, parent }) {
  if (parent === null) return new Map(pairs);
  return new Map(Array.from({ length: pairs.length / 2 }, (_, i) => [pairs[2 * i], pairs[2 * i + 1]]));
}

/** Returns where the name's value is, or 0. @type {(pairs: unknown[], name: string) => number} */
function placeOf(pairs, name) {
  for (let i = pairs.length - 2; i >= 0; i -= 2) if (pairs[i] === name) return i + 1;
  return 0;
}
