package main

import (
	"syscall"
	"time"
)

func replayCPUTime() time.Duration {
	var start, end, kernel, user syscall.Filetime
	process, err := syscall.GetCurrentProcess()
	replayCheck(err)
	replayCheck(syscall.GetProcessTimes(process, &start, &end, &kernel, &user))
	// Both count from the same moment in 1601, which cancels in a difference.
	return time.Duration(kernel.Nanoseconds() + user.Nanoseconds())
}
