// How the replayer calls the design frames.

package main

type (
	replayEnv   = *Env
	replayKey   = Address
	replayShape = int
)

func replayKeyOf(names []string, numbers []int) replayKey {
	return Address{Depth: numbers[0], Index: numbers[1]}
}

func replayShapeOf(names []string, numbers []int) replayShape {
	return numbers[0]
}

func replayClose(env replayEnv, captures []int) replayEnv {
	return env.Close()
}
