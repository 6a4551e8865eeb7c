//go:build !arm64 || !gc || purego

package spin

import "github.com/kernsync/kernsync/arch"

func pause() { arch.CPURelax() }
