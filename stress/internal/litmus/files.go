package litmus

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
)

// loadAll reads files, and the .litmus files anywhere in folders. It goes on after an error.
func loadAll(paths []string) (tests []*Test, errs []error) {
	add := func(file string) {
		if t, err := loadFile(file); err != nil {
			errs = append(errs, err)
		} else {
			tests = append(tests, t)
		}
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			add(path)
			continue
		}
		before := len(tests) + len(errs)
		filepath.WalkDir(path+string(filepath.Separator), func(file string, entry fs.DirEntry, err error) error {
			if err != nil {
				errs = append(errs, err)
			} else if !entry.IsDir() && filepath.Ext(file) == ".litmus" {
				add(file)
			}
			return nil
		})
		if len(tests)+len(errs) == before {
			errs = append(errs, fmt.Errorf("%s: no .litmus file is in this folder", path))
		}
	}
	return tests, errs
}

func loadFile(file string) (*Test, error) {
	f, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	source, err := io.ReadAll(io.LimitReader(f, maxFileSize+1))
	if err != nil {
		return nil, err
	}
	t, err := Parse(file, string(source))
	if err == nil {
		t.file = file
	}
	return t, err
}

// printable keeps a name from a file from steering the terminal.
func printable(text string) string {
	var safe strings.Builder
	for _, c := range text {
		if unicode.IsPrint(c) {
			safe.WriteRune(c)
		} else {
			safe.WriteString(strings.Trim(strconv.QuoteRune(c), "'"))
		}
	}
	return safe.String()
}
