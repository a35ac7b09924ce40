class Unbound(Exception):
    pass
