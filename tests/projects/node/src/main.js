import console from "node:console";
import { Environment } from "./environment.js";

function evaluate(node, env) {
  if (typeof node === "number") return node;
  if (typeof node === "string") {
    // trace: env.traced.lookup(node);
    return env.get(node);
  }
  if (node[0] === "+") return evaluate(node[1], env) + evaluate(node[2], env);
  if (node[0] === "if<2") return evaluate(node[evaluate(node[1], env) < 2 ? 2 : 3], env);
  const { parameter, body, home } = evaluate(node[0], env);
  const scope = new Environment(home);
  scope.define(parameter, evaluate(node[1], env));
  return evaluate(body, scope);
}

const home = new Environment();
const body = ["if<2", "n", "n", ["+", ["fib", ["+", "n", -1]], ["fib", ["+", "n", -2]]]];
home.define("fib", { parameter: "n", body, home });
console.log(evaluate(["fib", 16], home));
