//go:build gc && !purego

package spin

func pause()
