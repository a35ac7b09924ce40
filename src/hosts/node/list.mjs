// Design: list. A node for each variable, which points to the next one to try.
//
// There are two ways to bind a name. They give programs different meanings, so follow what you have now.
// - If you search a chain of tables as the program runs, as Monkey, mal and lis.py do, call define. The list is
//   then a drop-in: a closure sees a definition that runs after it was made.
// - If you have a resolver, as Lox has, call extend, and use the environment that it returns for the rest of the
//   scope. A closure then never sees a later definition. So for a function or a class that may refer to itself,
//   extend with nil first, then make it, then assign it.
//
// Globals: empty() makes the top level, which holds them in a hash table. Every call and every block must enter a
// scope, even a block at the top level, or what it defines is global.
//
// Nil is a value like any other: get returns UNBOUND, and not undefined, for a name that is not bound. A spare
// argument is dropped, a missing one leaves its name unbound, and of two parameters with one name the last counts.
//
// What it cannot do: it allows eval, but has no way to delete a variable, no `with`, and no locks for threads. A
// scope with dozens of names is slow to search.
//
// Interface: 2, which tells `envbench pick --current` how to call this file.

/** @typedef {unknown} Value Your type of value. */

/**
 * The top level ends every list, and has a Map of the globals as its value. A scope with no name yet has null for one.
 * @typedef {{ name: string | null, value: any, next: any, endsScope: boolean }} Env
 */

export const UNBOUND = Symbol("unbound");

/** @type {() => Env} */
export function empty() {
  return { name: null, value: new Map(), next: null, endsScope: true };
}

/**
 * Starts the scope of a call or a block, with its parameters bound.
 * @type {(env: Env, names: string[], values: Value[]) => Env}
 */
export function enter(env, names, values) {
  const count = Math.min(names.length, values.length);
  for (let i = 0; i < count; i++) env = { name: names[i], value: values[i], next: env, endsScope: i === 0 };
  return count > 0 ? env : { name: null, value: null, next: env, endsScope: true };
}

/** @type {(env: Env, name: string, value: Value) => void} */
export function define(env, name, value) {
  if (env.next === null) return void env.value.set(name, value);
  const node = env.name === null ? env : ownNode(env, name);
  if (node !== null) {
    node.name = name;
    node.value = value;
  } else {
    // Closures and inner scopes point to the first node, so they see one that goes in behind it.
    env.next = { name, value, next: env.next, endsScope: env.endsScope };
    env.endsScope = false;
  }
}

/**
 * Returns the same scope with one more name, which the closures made so far do not see unless it is global.
 * @type {(env: Env, name: string, value: Value) => Env}
 */
export function extend(env, name, value) {
  if (env.next !== null) return { name, value, next: env, endsScope: false };
  define(env, name, value);
  return env;
}

/** Tells whether this very scope has the name. @type {(env: Env, name: string) => boolean} */
export function hasOwn(env, name) {
  return env.next === null ? env.value.has(name) : ownNode(env, name) !== null;
}

/** @type {(env: Env, name: string) => Value} */
export function get(env, name) {
  for (; env.next !== null; env = env.next) if (env.name === name) return env.value;
  const value = env.value.get(name);
  return value !== undefined || env.value.has(name) ? value : UNBOUND;
}

/** Returns false if the name is not bound. @type {(env: Env, name: string, value: Value) => boolean} */
export function assign(env, name, value) {
  while (env.next !== null && env.name !== name) env = env.next;
  const isBound = hasOwn(env, name);
  if (isBound) define(env, name, value);
  return isBound;
}

/** Returns what a closure keeps. Each of its calls enters a scope inside that. @type {(env: Env) => Env} */
export function close(env) {
  return env;
}

/** @type {(node: Env, name: string) => Env | null} */
function ownNode(node, name) {
  for (; node.name !== name; node = node.next) if (node.endsScope) return null;
  return node;
}
