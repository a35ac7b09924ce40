package main

import (
	"syscall"
	"time"
)

func replayCPUTime() time.Duration {
	var start, end, kernel, user syscall.Filetime
	replayMust(0, syscall.GetProcessTimes(replayMust(syscall.GetCurrentProcess()), &start, &end, &kernel, &user))
	// Both count from the same moment in 1601, which cancels in a difference.
	return time.Duration(kernel.Nanoseconds() + user.Nanoseconds())
}
