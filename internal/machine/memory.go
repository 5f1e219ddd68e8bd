// Package machine tells how much memory a computation may plan on.
package machine

import (
	"os"
	"path"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/pbnjay/memory"
)

// SpareMemory returns half of the least of the physical memory, the limit of
// the container or Slurm job, and GOMEMLIMIT. The other half is left to the
// garbage collector and to other programs.
func SpareMemory() float64 {
	limit := float64(debug.SetMemoryLimit(-1))
	if total := memory.TotalMemory(); total > 0 {
		limit = min(limit, float64(total))
	}
	groups, _ := os.ReadFile("/proc/self/cgroup") // only Linux has it
	for line := range strings.Lines(string(groups)) {
		var root, file string
		switch fields := strings.SplitN(strings.TrimSpace(line), ":", 3); {
		case len(fields) == 3 && fields[1] == "":
			root, file, line = "/sys/fs/cgroup", "memory.max", fields[2]
		case len(fields) == 3 && fields[1] == "memory":
			root, file, line = "/sys/fs/cgroup/memory", "memory.limit_in_bytes", fields[2]
		default:
			continue
		}
		for group, below := path.Clean("/"+line), ""; group != below; group, below = path.Dir(group), group {
			text, _ := os.ReadFile(path.Join(root, group, file)) // no file, no limit
			if bytes, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
				limit = min(limit, bytes)
			}
		}
	}
	return limit / 2
}
