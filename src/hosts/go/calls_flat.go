// How the replayer calls the design flat.

package main

type (
	replayEnv   = Env
	replayKey   = Address
	replayShape = int
)

func replayKeyOf(names []string, numbers []int) replayKey {
	return Address{Index: numbers[0]}
}

func replayShapeOf(names []string, numbers []int) replayShape {
	return numbers[0]
}

func replayClose(env replayEnv, captures []int) replayEnv {
	return env.Close(captures)
}
