package org.example.calc;

import java.util.HashMap;
import java.util.Map;

class Environment {
  private final Environment parent;
  private final Map<String, Object> values = new HashMap<>();
  // trace: final org.example.trace.Traced traced;

  Environment(Environment parent) {
    this.parent = parent;
    // trace: traced = new org.example.trace.Traced(parent == null ? null : parent.traced);
  }

  void define(String name, Object value) {
    // trace: traced.add(name);
    values.put(name, value);
  }

  public Object get(String name) {
    return values.containsKey(name) || parent == null ? values.get(name) : parent.get(name);
  }

  void assign(String name, Object value) {
    if (values.containsKey(name)) values.put(name, value);
    else parent.assign(name, value);
  }

  // resolver: Environment ancestor(int depth) { return depth == 0 ? this : parent.ancestor(depth - 1); }
  // resolver: Object getAt(int depth, String name) { return ancestor(depth).values.get(name); }
  // resolver: void assignAt(int depth, String name, Object value) { ancestor(depth).values.put(name, value); }
}
