package main

import "syscall"

func replayCPUTime() int64 {
	var usage syscall.Rusage
	replayCheck(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return usage.Utime.Nano() + usage.Stime.Nano()
}
