package report

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

// An Export is a file to write when the run is over.
type Export struct {
	Path   string
	Render Renderer
}

// A Renderer returns a file's new text, given its old one.
type Renderer func(old string, s harness.Schedule, results []harness.Result) (string, error)

// CheckDestination catches a mistyped path before minutes are spent measuring.
func CheckDestination(path string) error {
	if info, err := os.Stat(path); path == "" || err == nil && info.IsDir() {
		return errors.New("needs the name of a file")
	}
	_, err := os.ReadDir(filepath.Dir(path))
	return err
}

// WriteExports writes as many as it can.
func WriteExports(exports []Export, s harness.Schedule, results []harness.Result) (failures error) {
	for _, e := range exports {
		if err := e.write(s, results); err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", e.Path, err))
		}
	}
	return failures
}

func (e Export) write(s harness.Schedule, results []harness.Result) error {
	old, err := readIfRegular(e.Path)
	if err != nil {
		return err
	}
	text, err := e.Render(string(old), s, results)
	if err != nil {
		return err
	}
	return os.WriteFile(e.Path, []byte(text), 0o666)
}

// readIfRegular does not wait for input from a pipe or a terminal.
func readIfRegular(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !info.Mode().IsRegular() {
		return nil, nil
	}
	return os.ReadFile(path)
}
