// How the replayer calls a recipe that has a resolver.

package main

type (
	replayEnv   = Env
	replayKey   = *Address
	replayShape = *Scope
)

var replayScopes = []*Scope{NewScope()}

func replayKeyOf(kind int, names []string, numbers []int) replayKey {
	if kind == replayDefine {
		return replayScopes[numbers[0]].Declare(names[0])
	}
	return replayScopes[numbers[0]].Resolve(names[0])
}

func replayShapeOf(kind int, names []string, numbers []int) replayShape {
	scope := replayScopes[numbers[0]]
	if kind == replayScope {
		if numbers[1] == 1 {
			scope = scope.Function(names[:numbers[2]]...)
		} else {
			scope = scope.Block(names[:numbers[2]]...)
		}
		for _, name := range names {
			scope.Declare(name)
		}
		replayScopes = append(replayScopes, scope)
	}
	return scope
}

func replayStore(env replayEnv, site *replaySite) {
	env.Assign(site.key, site.values[0]) // Only for assign.
}

func replayExtended(env replayEnv, site *replaySite) replayEnv { return env }

func replayClose(env replayEnv, site *replaySite) replayEnv { return env.Close(site.shape) }
