// Package slurm spreads a run over a Slurm job array, with a dependent job that
// merges the shards and draws the figures.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"

	"rmdpx/internal/input"
)

// command runs one of Slurm's programs, and returns its standard output.
func command(ctx context.Context, args ...string) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	switch err := cmd.Run(); {
	case ctx.Err() != nil:
		return stdout.String(), ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not installed here; submit from a login node of the cluster, or see the jobs with --dry-run", args[0])
	case err != nil:
		return stdout.String(), fmt.Errorf("%s failed (%w): %s; check the options after --", args[0], err, strings.TrimSpace(stderr.String()))
	}
	return stdout.String(), nil
}

// --parsable prints "id" or "id;cluster", perhaps among a site's own notices.
var parsable = regexp.MustCompile(`(?m)^(\d+)(;.*)?\s*$`)

// sbatch submits a job and returns its id. With --wait, it returns both an id
// and an error if the job ran and failed.
func sbatch(ctx context.Context, args []string) (id string, err error) {
	out, err := command(ctx, args...)
	if match := parsable.FindStringSubmatch(out); match != nil {
		return match[1], err
	}
	if err == nil {
		err = fmt.Errorf("sbatch printed %q and no job id; check squeue, and the options after --", out)
	}
	return "", err
}

var maxArraySize = regexp.MustCompile(`MaxArraySize\s*=\s*(\d+)`)

// CheckShards returns an error if the cluster's job arrays are too short.
func CheckShards(ctx context.Context, shards int) error {
	limit := 1001                                           // Slurm's default
	config, _ := command(ctx, "scontrol", "show", "config") // without it, the default stands
	if match := maxArraySize.FindStringSubmatch(config); match != nil {
		limit, _ = strconv.Atoi(match[1]) // only digits matched
	}
	if shards > limit {
		return input.Errorf("--shards is %d, but Slurm's MaxArraySize is %d; use at most that many", shards, limit)
	}
	return nil
}

// underWay returns the job id by task, of the named array's tasks that are
// queued or running. If squeue cannot tell, a shard is at worst submitted
// twice, and its lock keeps that harmless.
func underWay(ctx context.Context, name string) map[int]string {
	out, _ := command(ctx, "squeue", "--noheader", "--array", "--name="+name,
		"--states=PENDING,CONFIGURING,RUNNING,SUSPENDED", "--format=%F %K")
	jobs := map[int]string{}
	for line := range strings.Lines(out) {
		var job, task int
		if _, err := fmt.Sscanf(line, "%d %d", &job, &task); err == nil {
			jobs[task] = strconv.Itoa(job)
		}
	}
	return jobs
}

// ranges writes ascending numbers as sbatch --array takes them: 0-3,7.
func ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first := i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		part := strconv.Itoa(numbers[first])
		if i > first {
			part += "-" + strconv.Itoa(numbers[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
