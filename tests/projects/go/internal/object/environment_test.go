package object

import (
	"os"
	"testing"
)

// The replayer has a TestMain of its own, which must not clash with this one.
func TestMain(m *testing.M) { os.Exit(m.Run()) }
