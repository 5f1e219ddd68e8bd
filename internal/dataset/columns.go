// Package dataset reads users' models, logs, policies and posterior draws, and
// writes policies and logs.
package dataset

import (
	"fmt"
	"math"
	"slices"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// The names after Or came later, and give way to those before.
var (
	colState = table.Column{"state", "idstatefrom", "idstate", "from", "s", "obs", "observation"}.
			Or("states", "observations", "current_state", "from_state", "state_from", "state_id", "s_t", "old_state", "state_t", "obs_t", "state_index")
	colAction = table.Column{"action", "idaction", "a"}.Or("actions", "act", "action_id", "a_t", "acts", "action_t", "action_taken", "action_index")
	colNext   = table.Column{"next_state", "idstateto", "to", "next", "s'", "next_obs", "next_observation"}.
			Or("next_states", "next_observations", "new_state", "new_obs", "new_observation", "state_new", "sp", "s_prime", "state'", "state_prime",
			"state_next", "obs_next", "observation_next", "s_next", "next_s", "to_state", "state_to", "next_state_id", "successor", "s_t+1", "s_tp1", "obs_tp1",
			"new_states", "new_observations", "states_next", "observations_next", "obs_prime", "obs'", "s_new", "new_s", "state_t+1", "state_tp1", "next_state_index")
	colReward  = table.Column{"reward", "r"}.Or("rewards", "rew", "r_t", "rews", "reward_t")
	colCost    = table.Column{"cost"}.Or("costs")
	colPayment = slices.Concat(colReward, table.Column{""}, colCost)
	colEpisode = table.Column{"episode"}.Or("episode_id", "episodes", "episode_ids", "episode_index", "episode_idx", "episode_number", "episode_num", "episode_no",
		"eps_id", "ep", "ep_id", "trajectory", "trajectory_id", "traj", "traj_id", "trajectories", "traj_idx", "ep_idx", "ep_num")
	colDone = table.Column{"done", "terminal", "terminated"}.
		Or("terminals", "terminations", "terminateds", "termination", "dones", "is_terminal", "is_terminated", "is_done")
	colTruncated = table.Column{"truncated"}.
			Or("truncations", "truncateds", "truncation", "timeout", "timeouts", "is_truncated", "TimeLimit.truncated", "info.TimeLimit.truncated", "trunc", "timed_out", "time_limit_reached").Or(colLast...)
	// These mark an episode's last row, whether it ends or is cut.
	colLast        = table.Column{"episode_terminals", "episode_terminal", "is_last"}
	colTime        = table.Column{"step"}.Or("timestep", "steps", "timesteps", "step_id", "step_index", "step_number", "step_num", "step_idx", "step_no", "t", "time", "timestamp", "timestamps", "datetime", "date")
	colProbability = table.Column{"probability", "prob", "p"}.Or("probabilities", "probs")
	colLow         = table.Column{"low"}.Or("lower", "lo", "p_low", "p_min", "lower_bound")
	colHigh        = table.Column{"high"}.Or("upper", "hi", "p_high", "p_max", "upper_bound")
	colPrior       = table.Column{"prior"}
	colDraw        = table.Column{"draw", "idoutcome"}
	colCount       = table.Column{"count"}
)

// sumTolerance is how far rounding may take probabilities from summing to 1.
const sumTolerance = 1e-3 + 1e-12

func readProbability(r *table.Reader, column int) float64 {
	p := r.Number(column)
	if p < 0 || p > 1+sumTolerance {
		r.Fail("%s is %g; write a probability between 0 and 1", r.Names[column], p)
	}
	return p
}

// A rewardColumn holds rewards or, with the sign −1, costs.
type rewardColumn struct {
	at   int
	sign float64
}

func findReward(r *table.Reader) rewardColumn {
	if at := r.Find(colReward); at != table.Absent {
		return rewardColumn{at, 1}
	}
	return rewardColumn{r.Require(colPayment), -1}
}

func (c rewardColumn) read(r *table.Reader) float64 {
	column := c.at
	reward := r.Number(column)
	if math.Abs(reward) > mdp.MaxReward {
		r.Fail("%s is %g; rescale the rewards to lie within ±%g", r.Names[column], reward, mdp.MaxReward)
	}
	return c.sign*reward + 0 // −0 becomes 0
}

// rescale makes probabilities sum to 1 if only rounding kept them from it.
func rescale(p []float64) (sum float64, ok bool) {
	sum = mdp.Sum(p)
	if ok = math.Abs(sum-1) <= sumTolerance; ok && sum != 1 {
		mdp.Normalize(p)
	}
	return sum, ok
}

func badSum(place input.Place, what string, sum float64) error {
	return place.Errorf("the probabilities of %s sum to %.6g; they must sum to 1, give or take 0.001", what, sum)
}

// An index finds a label under any of its spellings.
type index map[string]int

func newIndex(labels []string) index {
	ix := make(index, len(labels))
	for i, label := range labels {
		ix[table.Key(label)] = i
	}
	return ix
}

func (ix index) find(label string) (int, bool) {
	i, ok := ix[table.Key(label)]
	return i, ok
}

// translate returns each label's place in the index, or −1.
func (ix index) translate(labels []string) []int {
	places := make([]int, len(labels))
	for i, label := range labels {
		if at, ok := ix.find(label); ok {
			places[i] = at
		} else {
			places[i] = -1
		}
	}
	return places
}

// FindState returns the state that a flag or key, called what, names.
func FindState(m *mdp.Model, what, label string) (int, error) {
	return findState(m.Named(), what, label)
}

func findState(states []string, what, label string) (int, error) {
	state, ok := newIndex(states).find(label)
	if !ok {
		return 0, input.Errorf("%s names the state %q, which does not occur; use one of %s", what, label, input.List(states))
	}
	return state, nil
}

// PairName names a pair for a message.
func PairName(m *mdp.Model, state, pair int) string {
	return pairName(m.States[state], m.Actions[m.Action[pair]])
}

func pairName(state, action string) string {
	return fmt.Sprintf("state %.60q, action %.60q", state, action)
}
