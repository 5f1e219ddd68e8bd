package cmd

import (
	"context"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"rmdpx/internal/atomicfile"
	"rmdpx/internal/figure"
	"rmdpx/internal/result"
)

func newPlot(c *console) *cobra.Command {
	var formats []string
	cmd := &cobra.Command{
		Use:   "plot DIR",
		Short: "Draw the figures and a report page from finished runs",
		Long: `Draw regret and violation rate against sample size from the summaries of one
run, or of a folder of runs. DIR also gets index.html, a single page with all
figures, tables and specs.`,
		Example: `  rmdpx plot results/
  rmdpx plot results/riverswim --format pdf`,
		Args: takes(1, 1), ValidArgsFunction: completeFolders,
		RunE: c.action(func(_ context.Context, args []string) error { return plotRuns(c, args[0], formats) }),
	}
	addFormats(cmd, &formats)
	return cmd
}

func addFormats(cmd *cobra.Command, target *[]string) {
	cmd.Flags().StringSliceVar(target, "format", []string{"png", "svg"}, "the figures' `FORMATS`, from png, svg and pdf")
	completeFrom(cmd, "format", figure.FormatNames())
}

func plotRuns(c *console, dir string, formatNames []string) error {
	formats, err := figure.ParseFormats(formatNames)
	if err != nil {
		return err
	}
	folders, err := result.Folders(dir, result.Finished)
	if err != nil {
		return err
	}
	var batch atomicfile.Batch
	defer batch.Discard()
	runs := make([]result.Run, len(folders))
	for i, folder := range folders {
		if runs[i], err = result.ReadRun(folder); err != nil {
			return err
		}
		if err := figure.Stage(&batch, folder, figure.OfRun(runs[i]), formats); err != nil {
			return err
		}
	}
	if err := batch.Add(filepath.Join(dir, figure.ReportFile), func(w io.Writer) error { return figure.WriteReport(w, dir, runs) }); err != nil {
		return err
	}
	return c.commit(&batch)
}

func (c *console) commit(batch *atomicfile.Batch) error {
	paths := batch.Paths()
	if err := batch.Commit(); err != nil {
		return err
	}
	c.printPaths(paths)
	return nil
}
