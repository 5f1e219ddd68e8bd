package cmd

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"rmdpx/internal/result"
	"rmdpx/internal/runner"
)

func newMerge(c *console) *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:   "merge DIR",
		Short: "Join a run's shards into its results",
		Long: `Join the shards of one run, or of each run in a folder, and draw the figures.
The files are byte for byte those of a plain run.`,
		Example: `  rmdpx run riverswim --shard 0/2
  rmdpx run riverswim --shard 1/2
  rmdpx merge results/riverswim`,
		Args: takes(1, 1), ValidArgsFunction: completeFolders,
		RunE: c.action(func(ctx context.Context, args []string) error {
			folders, err := result.Folders(args[0], func(dir string) bool { return result.Finished(dir) || len(result.Checkpoints(dir)) > 0 })
			for _, dir := range folders {
				if len(result.Checkpoints(dir)) == 0 {
					c.printf("%s is complete, and has no shards to merge\n", dir)
				} else {
					err = errors.Join(err, c.printRun(runner.Merge(ctx, dir, force)))
				}
			}
			return err
		}),
	}
	cmd.Flags().BoolVar(&force, "force", false, "replace the folder's results even if they are another experiment's")
	return cmd
}
