//go:build !windows

package main

import (
	"syscall"
	"time"
)

func replayCPUTime() time.Duration {
	var usage syscall.Rusage
	replayCheck(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
