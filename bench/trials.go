package main

import (
	"runtime"
	"slices"
	"syscall"
	"time"
)

// A trial does its work once, and returns how long the part that counts took.
type trial func() time.Duration

func timed(f func()) trial {
	return func() time.Duration {
		start := clock()
		f()
		return clock() - start
	}
}

func clock() time.Duration {
	if !*cpuTime {
		return time.Since(started)
	}
	var usage syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// timeForARun keeps the whole benchmark short: a trial that takes longer has fewer runs.
const timeForARun = 250 * time.Millisecond

// medians runs the trials in turns, each for the given rounds or until it has used their time.
func medians(rounds int, trials ...trial) []time.Duration {
	times := make([][]time.Duration, len(trials))
	used := make([]time.Duration, len(trials))
	for range rounds {
		for i, t := range trials {
			if used[i] >= time.Duration(rounds)*timeForARun {
				continue
			}
			runtime.GC()
			took := t()
			times[i] = append(times[i], took)
			used[i] += took
		}
	}
	var result []time.Duration
	for _, list := range times {
		slices.Sort(list)
		result = append(result, (list[(len(list)-1)/2]+list[len(list)/2])/2)
	}
	return result
}
