package seqlock_test

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }
