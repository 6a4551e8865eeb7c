//go:build !kernsync_model

package sleep

import "github.com/kernsync/kernsync/arch"

func modelWait(*arch.Uint32, uint32) {}

func modelWake(*arch.Uint32) {}
