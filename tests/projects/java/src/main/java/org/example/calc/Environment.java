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

  Object lookUp(String name) {
    return values.containsKey(name) || parent == null ? values.get(name) : parent.lookUp(name);
  }
}
