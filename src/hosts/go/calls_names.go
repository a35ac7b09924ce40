// How the replayer calls a design that searches by name.

package main

type (
	replayEnv   = *Env
	replayKey   = string
	replayShape = []string
)

func replayKeyOf(names []string, numbers []int) replayKey {
	return names[0]
}

func replayShapeOf(names []string, numbers []int) replayShape {
	return names
}

func replayClose(env replayEnv, captures []int) replayEnv {
	return env.Close()
}
