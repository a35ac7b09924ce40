// examples/tree_walker.py in JavaScript: node walker.mjs runs|written, beside the recipe as env.mjs.

import console from "node:console";
import process from "node:process";
import { text } from "node:stream/consumers";

import * as recipe from "./env.mjs";

const asItRuns = process.argv[2] === "runs";

/** Gives a recipe that searches by name the operations of the others. */
function byName() {
  const call = (name, env, ...rest) => (recipe[name] ? recipe[name](env, ...rest) : env[name](...rest));
  class Scope {
    constructor(names = []) {
      this.names = names;
    }
    function = (names) => new Scope(names);
    block = () => new Scope();
    declare = (name) => name;
    resolve = (name) => name;
  }
  return {
    Scope,
    empty: () => ({ env: recipe.empty ? recipe.empty() : new recipe.Env() }),
    enter: (box, scope, values) => ({ env: call("enter", box.env, scope.names, values) }),
    define(box, name, value) {
      if (asItRuns) call("define", box.env, name, value);
      else box.env = call("extend", box.env, name, value);
    },
    hasOwn: (box, _, name) => call("hasOwn", box.env, name),
    variables: (box) => call("variables", box.env),
    get: (box, name) => call("get", box.env, name),
    assign: (box, name, value) => call("assign", box.env, name, value),
    close: (box) => ({ env: call("close", box.env) }),
  };
}

const { Scope, empty, enter, define, hasOwn, variables, get, assign, close } = recipe.Scope ? recipe : byName();

function read(tokens) {
  const forms = [];
  for (let token; (token = tokens.shift() ?? ")") !== ")";) forms.push(token === "(" ? read(tokens) : token);
  return forms;
}

function declareDefinitions(forms, scope) {
  for (const form of forms.filter((form) => Array.isArray(form) && form[0] !== "fn" && form[0] !== "block")) {
    if (form[0] === "def") scope.declare(form[1]);
    declareDefinitions(form, scope);
  }
}

const declare = (scope, name) => (!asItRuns && scope.declareHiding ? scope.declareHiding(name) : scope.declare(name));

function fail(message) {
  throw message;
}

function body(forms, scope) {
  if (asItRuns) declareDefinitions(forms, scope);
  return sequence(forms, scope);
}

function sequence(forms, scope) {
  const parts = forms.map((form) => compile(form, scope));
  return (env) => parts.reduce((_, part) => part(env), undefined);
}

/** Resolves a form, and returns the function that runs it. The language's nil is undefined. */
function compile(form, scope) {
  if (form === "nil") return () => undefined;
  if (/^-?\d+$/.test(form) && !Array.isArray(form)) return () => Number(form);
  if (!Array.isArray(form)) {
    const address = scope.resolve(form);
    return (env) => {
      const value = get(env, address);
      return value === recipe.UNBOUND ? fail(`${form} is unbound`) : value;
    };
  }
  const [head, ...rest] = form;
  const name = rest[0];
  if (head === "fn") {
    const inner = scope.function(rest[0]);
    const run = body(rest.slice(1), inner);
    return (env) => {
      const closed = close(env, inner);
      return (...values) => run(enter(closed, inner, values));
    };
  } else if (head === "block") {
    const inner = scope.block();
    const run = body(rest, inner);
    return (env) => run(enter(env, inner, []));
  } else if (head === "def" && !asItRuns && rest[1][0] === "fn") {
    const address = declare(scope, name);
    const fill = compile(["set", ...rest], scope);
    return (env) => (define(env, address, undefined), fill(env));
  } else if (head === "def") {
    const [value, address] = [compile(rest[1], scope), declare(scope, name)];
    return (env) => void define(env, address, value(env));
  } else if (head === "set") {
    const [value, address] = [compile(rest[1], scope), scope.resolve(name)];
    return (env) => void (assign(env, address, value(env)) || fail(`${name} is unbound`));
  } else if (head === "own") {
    return (env) => Number(hasOwn(env, scope, name));
  } else if (head === "locals") {
    return (env) => [...variables(env, scope).values()].filter(Number.isInteger).reduce((a, b) => a + b, 0);
  } else if (head === "twice") {
    const run = sequence(rest, scope);
    return () => (run(empty()), run(empty()));
  } else if (head === "if") {
    const [test, yes, no] = rest.map((part) => compile(part, scope));
    return (env) => (test(env) ? yes(env) : no(env));
  } else if (head === "repeat") {
    const run = sequence(rest.slice(1), scope);
    return (env) => Array.from({ length: Number(rest[0]) }).forEach(() => run(env));
  }
  const parts = form.map((part) => compile(part, scope));
  return (env) => {
    const [callee, ...values] = parts.map((part) => part(env));
    return typeof callee === "function" ? callee(...values) : fail("not a function");
  };
}

const number = (value) => (typeof value === "number" ? value : fail("not a number"));
function show(value) {
  console.log(typeof value === "function" ? "function" : String(value ?? "nil"));
  return value;
}
const primitives = { "+": (a, b) => number(a) + number(b), "<": (a, b) => Number(number(a) < number(b)), show };

for (const program of (await text(process.stdin)).trim().split("\n")) {
  const [top, env] = [new Scope(), empty()];
  for (const [name, primitive] of Object.entries(primitives)) define(env, top.declare(name), primitive);
  for (const form of read(program.match(/[()]|[^\s()]+/g))) {
    try {
      show(compile(form, top)(env));
    } catch (error) {
      console.log(error);
    }
  }
}
