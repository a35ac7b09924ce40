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
