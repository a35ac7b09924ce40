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
 * Returns the scope with a name that the closures so far do not see, unless it is global or was there already.
 * @type {(env: Env, name: string, value: Value) => Env}
 */
export function extend(env, name, value) {
  if (env.next !== null && ownNode(env, name) === null) return { name, value, next: env, endsScope: false };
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

/** Lists the variables of this very scope. @type {(env: Env) => Map<string, Value>} */
export function variables(env) {
  if (env.next === null) return new Map(env.value);
  const found = new Map();
  for (let node = env; ; node = node.next) {
    if (node.name !== null) found.set(node.name, get(env, node.name));
    if (node.endsScope) return found;
  }
}

/** @type {(node: Env, name: string) => Env | null} */
function ownNode(node, name) {
  for (; node.name !== name; node = node.next) if (node.endsScope) return null;
  return node;
}
