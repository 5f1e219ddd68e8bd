package dataset

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"rmdpx/internal/explicit"
	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// StartLabel marks the states in which a model checker's model starts.
const StartLabel = "init"

// readExplicit reads PRISM's or Storm's files as rows. A state is named by its number.
func readExplicit(src table.Source, rewards bool) (*rows, error) {
	m, err := explicit.Read(src, rewards)
	if err != nil {
		return nil, err
	}
	whole := input.Place{File: src.Name}
	if rewards && !m.Rewarded {
		return nil, whole.Errorf("the model has no rewards; export them too, or ask rmdpx solve for a probability with --reach")
	}
	t := &rows{intervals: m.Intervals, chain: m.Chain, labels: m.Labels}
	ids := make([]int32, m.States) // plus 1
	idOf := func(state int32) int32 {
		if ids[state] == 0 {
			ids[state] = t.states.Add(strconv.Itoa(int(state))) + 1
		}
		return ids[state] - 1
	}
	actions := nameChoices(m.Choices, &t.actions)
	for _, x := range m.Transitions {
		if math.Abs(x.Reward) > mdp.MaxReward {
			return nil, whole.Errorf("a step pays %g; rescale the rewards to lie within ±%g", x.Reward, mdp.MaxReward)
		}
		*t.grow() = row{idOf(m.Choices[x.Choice].State), actions[x.Choice], idOf(x.Next), x.Line, x.Low, x.Reward, x.High}
	}
	for _, states := range t.labels {
		for i, state := range states {
			states[i] = idOf(state)
		}
	}
	return t, nil
}

// nameChoices returns each choice's action: its name, or else its number within
// its state. Where those do not tell a state's choices apart, they get both, as in east#1.
func nameChoices(choices []explicit.Choice, actions *table.Labels) []int32 {
	ids := make([]int32, len(choices))
	for first, end := 0, 0; first < len(choices); first = end {
		for end < len(choices) && choices[end].State == choices[first].State {
			end++
		}
		names, keys := make([]string, end-first), make([]string, end-first)
		for i, choice := range choices[first:end] {
			if names[i] = choice.Name; choice.Name == "" {
				names[i] = strconv.Itoa(i)
			}
			keys[i] = table.Key(names[i])
		}
		slices.Sort(keys)
		alike := len(slices.Compact(keys)) < len(names)
		for i, name := range names {
			if alike {
				name = fmt.Sprintf("%s#%d", choices[first+i].Name, i)
			}
			ids[first+i] = actions.Add(name)
		}
	}
	return ids
}
