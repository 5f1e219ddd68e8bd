package cmd

import (
	"fmt"
	"math"
	"strings"

	"rmdpx/internal/advice"
	"rmdpx/internal/figure"
	"rmdpx/internal/shell"
	"rmdpx/internal/version"
)

// newPage gives the page the same words as the screen.
func (c *console) newPage(r advice.Request, report *advice.Report) figure.AdvicePage {
	page := figure.AdvicePage{
		Report: report, Decision: decision(r, report), BoundText: roundDown(report.Bound), Confidence: advice.Confidence(r.Delta),
		Counting: describeReturn(report.Model), AllWarnings: c.warnings, Command: c.commandLine(), Version: version.String(),
		Does: func(state int) string { return describeState(report.Model, report.Policy, state) },
	}
	if page.Source = "posterior draws"; r.Log != nil {
		page.Source = r.Log.Name
	}
	if report.PriorFree != nil && !math.IsInf(*report.PriorFree, -1) {
		page.PriorFreeText = roundDown(*report.PriorFree)
	}
	if b := report.Baseline; b != nil {
		page.BaselineName, page.ImprovementText = baselineName(r), roundDown(b.Improvement)
	}
	if lines := policyLines(report.Model, report.Policy, shown); len(lines) <= shown && len(report.Details.States) > shown {
		for _, line := range lines {
			page.Stretches = append(page.Stretches, strings.Replace(line, "\t", " ", 1))
		}
	}
	if report.Logging != nil {
		page.LoggingText = describeLogging(report.Logging)
	}
	return page
}

func decision(r advice.Request, report *advice.Report) string {
	bound := roundDown(report.Bound)
	switch {
	case report.Baseline != nil:
		return verdict(report, r.Delta)
	case report.Failed():
		return fmt.Sprintf("Do not count on the bound of %s yet: it rests on an assumption which failed its check.", bound)
	case report.Method.Name == "mean":
		return fmt.Sprintf("The policy below is estimated to return %s, with no guarantee.", bound)
	case r.Policy != nil:
		return fmt.Sprintf("With the policy in %s, count on a return of at least %s.", r.Policy.Name, bound)
	}
	return fmt.Sprintf("Run the policy below, and count on a return of at least %s.", bound)
}

// commandLine leaves out --workers, which changes nothing.
func (c *console) commandLine() string {
	words := []string{"rmdpx"}
	for i := 0; i < len(c.args); i++ {
		if c.args[i] == "--workers" {
			i++
		} else if !strings.HasPrefix(c.args[i], "--workers=") {
			words = append(words, c.args[i])
		}
	}
	return shell.Join(words...)
}
