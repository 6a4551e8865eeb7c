// Package report writes results: to the terminal, and as Markdown, a chart or benchstat's input.
package report
