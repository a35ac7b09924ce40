// Under interface 1, how the replayer calls a design that searches by name.

package main

type (
	replayEnv   = *Env
	replayKey   = string
	replayShape = []string
)

func replayKeyOf(kind int, names []string, numbers []int) replayKey {
	return names[0]
}

func replayShapeOf(kind int, names []string, numbers []int) replayShape {
	return names
}

func replayFind(env replayEnv, site *replaySite) Value { return env.Get(site.key) }

func replayStore(env replayEnv, site *replaySite) {}

func replayExtended(env replayEnv, site *replaySite) replayEnv { return env }

func replayClose(env replayEnv, site *replaySite) replayEnv {
	return env.Close()
}
