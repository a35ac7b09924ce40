// Under interface 1, how the replayer calls the design flat.

package main

type (
	replayEnv   = Env
	replayKey   = Address
	replayShape = int
)

func replayKeyOf(kind int, names []string, numbers []int) replayKey {
	return Address{Index: numbers[0]}
}

func replayShapeOf(kind int, names []string, numbers []int) replayShape {
	if kind != replayEnter {
		return 0
	}
	return numbers[0]
}

func replayFind(env replayEnv, site *replaySite) Value { return env.Get(site.key) }

func replayStore(env replayEnv, site *replaySite) {}

func replayExtended(env replayEnv, site *replaySite) replayEnv { return env }

func replayClose(env replayEnv, site *replaySite) replayEnv {
	return env.Close(site.numbers)
}
