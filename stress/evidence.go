package main

import (
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"

	"github.com/kernsync/kernsync/stress/internal/report"
)

// evidence is the files that a run leaves. Either may be nil.
type evidence struct {
	log, page *os.File
	logErr    error // the first
}

// openEvidence keeps what the files hold, so that a mistake in another flag loses nothing.
func openEvidence(logName, pageName string) (e evidence, err error) {
	if logName != "" {
		if e.log, err = os.OpenFile(logName, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666); err != nil {
			return e, fmt.Errorf("-log: %w", err)
		}
	}
	if pageName != "" {
		if e.page, err = os.OpenFile(pageName, os.O_WRONLY|os.O_CREATE, 0o666); err != nil {
			e.log.Close()
			return e, fmt.Errorf("-report: %w", err)
		}
	}
	logInfo, _ := e.log.Stat()
	pageInfo, _ := e.page.Stat()
	if os.SameFile(logInfo, pageInfo) {
		e.close()
		return e, errors.New("-log and -report name the same file")
	}
	return e, nil
}

// note syncs its line, so that it outlives a crash of the host.
func (e *evidence) note(line string) {
	if e.log == nil {
		return
	}
	_, err := fmt.Fprintf(e.log, "%s %s\n", time.Now().Format("2006-01-02T15:04:05.000Z07:00"), line)
	if err == nil {
		err = e.log.Sync()
	}
	if err != nil && e.logErr == nil && !errors.Is(err, syscall.EINVAL) { // a pipe or terminal cannot be synced
		e.logErr = fmt.Errorf("-log: %w", err)
	}
}

func (e *evidence) finish(r report.Run) error {
	e.note(report.Verdict(r.Summary))
	if e.page == nil {
		return e.logErr
	}
	e.page.Truncate(0) // it may be a pipe
	if err := errors.Join(report.HTML(e.page, r), e.page.Close()); err != nil {
		return errors.Join(e.logErr, fmt.Errorf("-report: %w", err))
	}
	return e.logErr
}

func (e *evidence) close() {
	e.log.Close()
	e.page.Close()
}
