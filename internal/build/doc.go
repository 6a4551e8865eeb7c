// Package build names the build of package arch that the build tags select,
// for reports and for tests that apply to one build only.
package build
