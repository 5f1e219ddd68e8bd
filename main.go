// Command rmdpx finds a policy, and a return to count on, from limited data
// about a Markov decision process.
package main

import (
	"os"

	"rmdpx/cmd"
)

func main() { os.Exit(cmd.Main()) }
