package result

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"rmdpx/internal/atomicfile"
)

// Lock claims a folder for this process, creating it if need be, and waits up
// to patience for another to let go. The system frees a dead process's locks.
func Lock(ctx context.Context, dir string, patience time.Duration) (unlock func(), err error) {
	path := filepath.Join(dir, ".lock")
	for deadline := time.Now().Add(patience); ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		lock := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666)) // NFS locks only what is open for writing
		locked := false
		if err = os.MkdirAll(dir, 0o777); err == nil {
			locked, err = lock.TryLock()
		}
		switch {
		case errors.Is(err, errors.ErrUnsupported), errors.Is(err, syscall.ENOLCK):
			// Some cluster file systems have no locks. Files are replaced whole
			// and records are checksummed, so a clash there only wastes work.
			return func() { _ = os.Remove(path) }, nil
		case err != nil && (!errors.Is(err, fs.ErrNotExist) || time.Now().After(deadline)):
			return nil, atomicfile.Explain(dir, err)
		case locked && stillNamed(lock):
			return func() {
				_ = os.Remove(path) // a leftover lock file does no harm
				_ = lock.Close()
			}, nil
		}
		if _ = lock.Close(); time.Now().After(deadline) {
			return nil, fmt.Errorf("another rmdpx is working in %s; wait for it to end, or use another --out", dir)
		}
	}
	return nil, ctx.Err()
}

// stillNamed catches a lock on a file that its last holder has just removed.
func stillNamed(lock *flock.Flock) bool {
	held, err := lock.Stat()
	named, namedErr := os.Stat(lock.Path())
	return err == nil && namedErr == nil && os.SameFile(held, named)
}
