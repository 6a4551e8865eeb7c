package main

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync"
	"time"
)

const boostSPSC = "boost spsc_queue"

//go:embed boost/spsc.cpp
var boostSource []byte

// boostStream runs in a process of its own, which keeps cgo out of the figures.
func boostStream(poll polling) contender {
	return contender{boostSPSC, func(t *trial) error {
		program, err := boostProgram()
		if err != nil {
			return fmt.Errorf("%w: %w", errUnavailable, err)
		}
		output, err := exec.CommandContext(t.ctx, program,
			strconv.FormatInt(t.length.Nanoseconds(), 10), strconv.Itoa(queueSize),
			strconv.Itoa(poll.pauses), strconv.Itoa(poll.patience)).Output()
		if err != nil {
			return err
		}
		var (
			sent    int
			got     receipt
			elapsed time.Duration
		)
		if _, err := fmt.Sscan(string(output), &sent, &got.count, &got.sum, &got.disorder, &elapsed); err != nil {
			return fmt.Errorf("reading %q: %w", output, err)
		}
		t.recordSpeed(got.count, elapsed)
		return checkStreams([]int{sent}, []receipt{got})
	}}
}

// boostProgram compiles the peer into the user's cache directory, where it is
// named after its source, and returns its path.
var boostProgram = sync.OnceValues(func() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	program := filepath.Join(cache, "kernsync-bench", fmt.Sprintf("spsc-%x", sha256.Sum256(boostSource)))
	if _, err := os.Stat(program); err == nil {
		return program, nil
	}
	if err := os.MkdirAll(filepath.Dir(program), 0o755); err != nil {
		return "", err
	}

	// Renaming keeps a concurrent run from starting a half-written program.
	partial := fmt.Sprintf("%s.%d", program, os.Getpid())
	compile := exec.Command("c++", "-std=c++17", "-O2", "-DNDEBUG", "-pthread", "-o", partial, "-x", "c++", "-")
	compile.Stdin = bytes.NewReader(boostSource)
	if output, err := compile.CombinedOutput(); err != nil {
		firstLine, _, _ := bytes.Cut(output, []byte("\n"))
		return "", fmt.Errorf("needs a C++ compiler and Boost's headers (%w) %s", err, firstLine)
	}
	return program, os.Rename(partial, program)
})
