package outdir

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
)

func TestALeaseKeepsOthersOutUntilItsHolderDies(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), leaseName)
		if err := os.WriteFile(path, []byte("of a killed job"), 0o600); err != nil {
			t.Fatal(err)
		}
		unlock, err := lease(t.Context(), path)
		if err != nil {
			t.Fatalf("a dead lease was not taken over: %v", err)
		}
		if _, err := lease(t.Context(), path); !errors.Is(err, errBusy) {
			t.Errorf("a live lease gave %v", err)
		}
		unlock()
		if _, err := os.Stat(path); err == nil {
			t.Error("the lease outlived its holder")
		}
	})
}
