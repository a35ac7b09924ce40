// How the replayer calls a recipe that searches by name.

package main

type (
	replayEnv   = *Env
	replayKey   = string
	replayShape = []string
)

func replayKeyOf(kind int, names []string, numbers []int) replayKey { return names[0] }

func replayShapeOf(kind int, names []string, numbers []int) replayShape { return names }

func replayStore(env replayEnv, site *replaySite) {
	env.Assign(site.key, site.values[0]) // Only for assign.
}

func replayExtended(env replayEnv, site *replaySite) replayEnv {
	env = env.Extend(site.key, site.values[0]) // Only for list.
	return env
}

func replayClose(env replayEnv, site *replaySite) replayEnv { return env.Close() }
