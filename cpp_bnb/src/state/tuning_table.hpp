// Each constant of Tuning, with its type and its fitted value. Weights are in typical edges.
// There is no include guard: a reader defines HK_CONSTANT, and includes the table.

// The root's ascent on the sparse core.
HK_CONSTANT(int, nearest, 6)
HK_CONSTANT(int, candidates, 5)  // of least marginal cost, for each city
HK_CONSTANT(int, core_passes, 8)
HK_CONSTANT(int, core_steps, 16)
HK_CONSTANT(double, core_stride, 8.2)
HK_CONSTANT(double, core_ending, 0.12)
HK_CONSTANT(double, core_stride_decay, 0.53)  // from pass to pass
HK_CONSTANT(double, core_settled, 0.01)      // a pass's rise, for each city
HK_CONSTANT(double, first_heaviest_cluster, 35)
HK_CONSTANT(double, core_heaviest_cluster, 6.7)

// Rounds of ascent and separation. Steps and windows are for 100 cities, and grow by these powers.
HK_CONSTANT(double, steps_power, 0.49)
HK_CONSTANT(double, window_power, 0.41)
HK_CONSTANT(double, root_steps, 27)
HK_CONSTANT(double, root_stride, 13)
HK_CONSTANT(double, root_ending, 0.16)
HK_CONSTANT(double, root_window, 2.4)  // rounds over which the rise is judged
HK_CONSTANT(double, root_stall, 0.05)  // as a share of the gap
HK_CONSTANT(double, root_gap_floor, 0.22)
HK_CONSTANT(double, node_steps, 54)
HK_CONSTANT(double, node_stride, 6)
HK_CONSTANT(double, node_ending, 0.13)
HK_CONSTANT(int, least_node_rounds, 2)
HK_CONSTANT(double, node_stall, 0.2)

// The momentum ascent.
HK_CONSTANT(double, overshoot, 0.087)  // past the threshold
HK_CONSTANT(double, most_rise_per_city, 0.011)
HK_CONSTANT(double, step_size_power, 0.086)
HK_CONSTANT(double, first_slope_share, 0.15)
HK_CONSTANT(double, city_slope_share, 0.7)  // of the newest slope in the mean
HK_CONSTANT(double, cut_slope_share, 0.21)
HK_CONSTANT(double, point_recency, 5)
HK_CONSTANT(double, flow_recency, 0.84)
HK_CONSTANT(int, cut_period, 3)  // steps between moves of the cuts
HK_CONSTANT(double, cut_step, 0.93)
HK_CONSTANT(double, cut_size_power, 0.42)
HK_CONSTANT(double, first_energy, 0.15)  // a cut's mean squared slope, which damps its steps
HK_CONSTANT(double, energy_share, 0.46)
HK_CONSTANT(double, energy_damping, 0.91)

// A node's pace rises after a successful ascent, falls after a vain one, and else returns to 1.
HK_CONSTANT(double, success, 0.32)
HK_CONSTANT(double, pace_up, 0.9)
HK_CONSTANT(double, pace_down, 0.33)
HK_CONSTANT(double, pace_return, 0.28)
HK_CONSTANT(double, least_pace, 0.25)

// Cluster steps.
HK_CONSTANT(double, least_separation, 0.13)
HK_CONSTANT(double, cluster_weight, 0.96)
HK_CONSTANT(double, heaviest_cluster, 2.1)
HK_CONSTANT(double, cluster_speed_up, 0.17)
HK_CONSTANT(double, cluster_slow_down, 1.4)

// Filtering.
HK_CONSTANT(int, spare_edges, 2)  // in the working set, for each city
HK_CONSTANT(double, forcing_density, 6.6)  // live edges a city, above which the rule is not worth its time
HK_CONSTANT(double, dominance_density, 29)
HK_CONSTANT(double, compact_share, 0.6)

// Separation.
HK_CONSTANT(double, least_flow, 0.011)
HK_CONSTANT(double, most_set_slack, 0.49)
HK_CONSTANT(double, set_size_bias, 0.0058)
HK_CONSTANT(double, set_noise, 0.045)
HK_CONSTANT(double, most_domino_slack, 0.59)
HK_CONSTANT(double, column_noise, 0.023)
HK_CONSTANT(double, domino_bias, 0.025)
HK_CONSTANT(double, domino_size_bias, 0.002)
HK_CONSTANT(double, least_violation, 0.2)       // on the support
HK_CONSTANT(double, least_full_violation, 0.14)  // on the whole flow
HK_CONSTANT(double, bulk_power, 0.28)
HK_CONSTANT(double, cuts_per_city, 0.03)  // in one round
HK_CONSTANT(int, offers_per_cut, 5)
HK_CONSTANT(double, least_promise, 0.22)  // as a share of the round's first cut

// Branching: the score of a fractional edge, then the trials.
HK_CONSTANT(double, doubt_power, 0.73)
HK_CONSTANT(double, length_floor, 0.39)
HK_CONSTANT(double, length_power, 0.77)
HK_CONSTANT(double, flow_power, 0.13)
HK_CONSTANT(double, score_power_once_tried, 0.42)
HK_CONSTANT(double, untried_factor, 0.51)
HK_CONSTANT(int, trial_steps, 35)
HK_CONSTANT(double, trial_stride, 5.7)
HK_CONSTANT(double, trial_ending, 0.15)
HK_CONSTANT(double, gain_floor, 0.011)  // as a share of the gap
HK_CONSTANT(double, least_trials, 1.8)
HK_CONSTANT(double, trials_per_level, 0.78)
HK_CONSTANT(double, most_trials, 7.5)

// Local search. Kicks are counted for each city in question.
HK_CONSTANT(double, first_kicks, 0.17)
HK_CONSTANT(double, follow_kicks, 0.14)
HK_CONSTANT(double, merge_kicks, 0.14)
HK_CONSTANT(int, follow_candidates, 5)
HK_CONSTANT(double, follow_noise, 0.46)
HK_CONSTANT(double, grace_work, 15000)  // for each city, before the share of local search starts to fall
HK_CONSTANT(double, least_primal_share, 0.04)
HK_CONSTANT(int, deepest_chain, 2)
HK_CONSTANT(int, longest_kick_walk, 7)

// With a policy.
HK_CONSTANT(double, starting_price, 0.09)  // as a share of the predicted one
HK_CONSTANT(double, typical_price, 0.055)
HK_CONSTANT(double, price_step_power, 0.29)
HK_CONSTANT(double, merit_power, 0.3)
HK_CONSTANT(double, learned_overlap, 0.38)
HK_CONSTANT(int, shortlist, 16)  // branching edges that the policy ranks
HK_CONSTANT(double, learned_trial_share, 0.7)

// With a rollout.
HK_CONSTANT(double, random_cut_share, 0.25)
HK_CONSTANT(int, ascents_until_outcome, 2)
