# trace: from .recorder import Traced
from .token import Unbound


class Environment(dict):
    def __init__(self, parent=None):
        self.parent = parent
        # trace: self.traced = Traced(None if parent is None else parent.traced)

    def define(self, name, value):
        # trace: self.traced.add(name)
        self[name] = value

    def get(self, name):
        if name in self:
            return self[name]
        if self.parent is None:
            raise Unbound(name)
        return self.parent.get(name)

    def assign(self, name, value):
        if name in self:
            self[name] = value
        else:
            self.parent.assign(name, value)

    # resolver: def get_at(self, depth, name):
    # resolver:     return self.parent.get_at(depth - 1, name) if depth else self[name]

    # resolver: def assign_at(self, depth, name, value):
    # resolver:     self.parent.assign_at(depth - 1, name, value) if depth else self.define(name, value)
