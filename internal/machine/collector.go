package machine

import (
	"os"
	"runtime"
	"runtime/debug"
)

// A short command would spend a tenth of its time collecting garbage that does
// no harm. So the first collection waits for 32 MB, and the later ones are as usual.
func init() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(800)
		runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, 100)
	}
}
