// Design: flat. One array for each call. A closure copies only the variables that it uses.
//
// What you must build besides is a resolver: one pass over the syntax tree, before the program runs.
// - For each function it lists the captures: the outer local variables that the function, or one
//   inside it, uses. It stores their indices in the function's node.
// - It numbers each function's variables from 0: captures, then parameters, then those of all its
//   blocks. A block enters no scope of its own, and only defines its variables.
// - It stores an Address in each node that uses a local variable. Keep the globals in a Map.
// - A captured variable must be in a cell if it is ever assigned, or is captured before it has its
//   value, as a recursive function is. Define it when its scope starts, and assign it later. For a
//   parameter, that is define(env, address, env[address.index]).
//
// What it cannot do: use a local name that the resolver did not see, as eval or a run-time macro
// can. Each call copies the captures, so a function with dozens of them is better off with frames.

/** @typedef {unknown} Value Your type of value. A variable is undefined until it is defined. */
/** @typedef {{ value: Value }} Cell */
/** @typedef {(Value | Cell)[]} Env */
/** @typedef {{ index: number, inCell: boolean }} Address */

/** @type {() => Env} */
export function empty() {
  return [];
}

/**
 * Starts a call with `size` variables in all, from what its closure keeps and its arguments.
 * @type {(captures: Env, size: number, values: Value[]) => Env}
 */
export function enter(captures, size, values) {
  const env = new Array(size);
  for (let i = 0; i < captures.length; i++) env[i] = captures[i];
  for (let i = 0; i < values.length; i++) env[captures.length + i] = values[i];
  return env;
}

/** @type {(env: Env, address: Address, value: Value) => void} */
export function define(env, address, value) {
  env[address.index] = address.inCell ? { value } : value;
}

/** @type {(env: Env, address: Address) => Value} */
export function get(env, address) {
  const item = env[address.index];
  return address.inCell ? /** @type {Cell} */ (item).value : item;
}

/** @type {(env: Env, address: Address, value: Value) => void} */
export function assign(env, address, value) {
  if (address.inCell) /** @type {Cell} */ (env[address.index]).value = value;
  else env[address.index] = value;
}

/**
 * Returns what a closure keeps. A cell is copied as a pointer, so both sides see assignments.
 * @type {(env: Env, captures: number[]) => Env}
 */
export function close(env, captures) {
  const kept = new Array(captures.length);
  for (let i = 0; i < captures.length; i++) kept[i] = env[captures[i]];
  return kept;
}
