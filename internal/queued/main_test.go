package queued

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }
