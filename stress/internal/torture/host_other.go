//go:build !linux

package torture

var hostDisturbances []disturbance

func yieldThread() {}
