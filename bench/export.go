package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// An export is a file to write when the run is over.
type export struct {
	path   string
	render renderer
}

// A renderer returns a file's new text, given its old one.
type renderer func(old string, s schedule, results []result) (string, error)

// checkDestination catches a mistyped path before minutes are spent measuring.
func checkDestination(path string) error {
	if info, err := os.Stat(path); path == "" || err == nil && info.IsDir() {
		return errors.New("needs the name of a file")
	}
	_, err := os.ReadDir(filepath.Dir(path))
	return err
}

// writeExports writes as many as it can.
func writeExports(exports []export, s schedule, results []result) (failures error) {
	for _, e := range exports {
		if err := e.write(s, results); err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", e.path, err))
		}
	}
	return failures
}

func (e export) write(s schedule, results []result) error {
	old, err := readIfRegular(e.path)
	if err != nil {
		return err
	}
	text, err := e.render(string(old), s, results)
	if err != nil {
		return err
	}
	return os.WriteFile(e.path, []byte(text), 0o666)
}

// readIfRegular does not wait for input from a pipe or a terminal.
func readIfRegular(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !info.Mode().IsRegular() {
		return nil, nil
	}
	return os.ReadFile(path)
}
