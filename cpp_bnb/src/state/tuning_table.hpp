// Each constant of Tuning: its type, its name, its fitted value, and the least and the most
// allowed. Weights are in typical edges, and work is in units of a few nanoseconds. There is no
// include guard: a reader defines HK_CONSTANT, and includes the table.

// The root's ascent on the sparse core.
HK_CONSTANT(int, nearest, 6, 2, 16)
HK_CONSTANT(int, candidates, 6, 2, 16)  // of least marginal cost, for each city
HK_CONSTANT(int, core_passes, 8, 1, 64)
HK_CONSTANT(int, core_steps, 16, 2, 128)
HK_CONSTANT(double, core_stride, 8.2, 1, 66)
HK_CONSTANT(double, core_ending, 0.12, 0.015, 0.96)
HK_CONSTANT(double, core_stride_decay, 0.53, 0.066, 1)  // from pass to pass
HK_CONSTANT(double, core_settled, 0.01, 0.0013, 0.08)   // a pass's rise, for each city
HK_CONSTANT(double, first_heaviest_cluster, 35, 4.4, 280)
HK_CONSTANT(double, core_heaviest_cluster, 10, 0.84, 54)

// Rounds of ascent and separation. Steps and windows are for 100 cities, and grow by these powers.
HK_CONSTANT(double, steps_power, 0.49, 0.1, 1)
HK_CONSTANT(double, window_power, 0.41, 0.1, 1)
HK_CONSTANT(double, root_steps, 27, 3.4, 220)
HK_CONSTANT(double, root_stride, 13, 1.6, 100)
HK_CONSTANT(double, root_ending, 0.16, 0.02, 1)
HK_CONSTANT(double, root_window, 2.4, 0.3, 19)      // rounds over which the rise is judged
HK_CONSTANT(double, root_stall, 0.05, 0.0063, 0.4)  // as a share of the gap
HK_CONSTANT(double, root_gap_floor, 0.22, 0.028, 1.8)
HK_CONSTANT(double, node_steps, 54, 6.8, 430)
HK_CONSTANT(double, node_stride, 6, 0.75, 48)
HK_CONSTANT(double, node_ending, 0.13, 0.016, 1)
HK_CONSTANT(int, least_node_rounds, 2, 1, 16)
HK_CONSTANT(double, node_stall, 0.2, 0.025, 1.6)

// The momentum ascent.
HK_CONSTANT(double, overshoot, 0.053, 0.011, 0.7)  // past the threshold
HK_CONSTANT(double, most_rise_per_city, 0.011, 0.0014, 0.088)
HK_CONSTANT(double, first_slope_share, 0.15, 0.019, 1)
HK_CONSTANT(double, city_slope_share, 0.7, 0.087, 1)  // of the newest slope in the mean
HK_CONSTANT(double, cut_slope_share, 0.21, 0.026, 1)
HK_CONSTANT(double, point_recency, 5, 0.62, 40)
HK_CONSTANT(double, flow_recency, 0.84, 0.1, 6.7)
HK_CONSTANT(int, cut_period, 3, 1, 24)  // steps between moves of the cuts
HK_CONSTANT(double, cut_size_power, 0.42, 0.052, 1)
HK_CONSTANT(double, first_energy, 0.15, 0.019,
            1.2)  // a cut's mean squared slope, which damps its steps
HK_CONSTANT(double, energy_share, 0.46, 0.05, 1)

// A node's pace rises after a successful ascent, falls after a vain one, and else returns to 1.
HK_CONSTANT(double, success, 0.32, 0.04, 2.6)
HK_CONSTANT(double, pace_up, 0.9, 0.11, 7.2)
HK_CONSTANT(double, pace_down, 0.33, 0.041, 2.6)
HK_CONSTANT(double, pace_return, 0.18, 0.035, 2.2)
HK_CONSTANT(double, least_pace, 0.25, 0.031, 1)

// Cluster steps.
HK_CONSTANT(double, least_separation, 0.13, 0.016, 1)
HK_CONSTANT(double, heaviest_cluster, 2.1, 0.26, 17)
HK_CONSTANT(double, cluster_speed_up, 0.17, 0.021, 1.4)
HK_CONSTANT(double, cluster_slow_down, 1.4, 0.17, 11)

// Filtering.
HK_CONSTANT(int, spare_edges, 2, 1, 16)  // in the working set, for each city
HK_CONSTANT(double, forcing_density, 6.6, 0.82,
            53)  // live edges a city, above which the rule is not worth its time
HK_CONSTANT(double, dominance_density, 29, 3.6, 230)
HK_CONSTANT(double, compact_share, 0.6, 0.075, 1)

// Separation.
HK_CONSTANT(double, least_flow, 0.011, 0.0014, 0.088)
HK_CONSTANT(double, most_set_slack, 0.49, 0.061, 1)
HK_CONSTANT(double, set_size_bias, 0.0058, 0.00072, 0.046)
HK_CONSTANT(double, set_noise, 0.045, 0.0056, 0.36)
HK_CONSTANT(double, most_domino_slack, 0.59, 0.074, 1)
HK_CONSTANT(double, column_noise, 0.023, 0.0029, 0.18)
HK_CONSTANT(double, domino_bias, 0.025, 0.0031, 0.2)
HK_CONSTANT(double, domino_size_bias, 0.002, 0.00025, 0.016)
HK_CONSTANT(double, least_violation, 0.2, 0.025, 1)  // on the support
HK_CONSTANT(double, bulk_power, 0.28, 0.035, 1)
HK_CONSTANT(double, cuts_per_city, 0.03, 0.0037, 0.24)  // in one round
HK_CONSTANT(int, offers_per_cut, 5, 1, 40)
HK_CONSTANT(double, least_promise, 0.22, 0.028, 1)  // as a share of the round's first cut

// Branching: the score of a fractional edge, then the trials.
HK_CONSTANT(double, doubt_power, 0.73, 0.091, 1)
HK_CONSTANT(double, length_floor, 0.39, 0.049, 3.1)
HK_CONSTANT(double, length_power, 0.77, 0.096, 1)
HK_CONSTANT(double, score_power_once_tried, 0.42, 0.052, 1)
HK_CONSTANT(double, untried_factor, 0.51, 0.064, 4.1)
HK_CONSTANT(int, trial_steps, 35, 4, 280)
HK_CONSTANT(double, trial_stride, 5.7, 0.71, 46)
HK_CONSTANT(double, trial_ending, 0.15, 0.019, 1)
HK_CONSTANT(double, gain_floor, 0.011, 0.0014, 0.088)  // as a share of the gap
HK_CONSTANT(double, least_trials, 1.8, 0.23, 14)
HK_CONSTANT(double, trials_per_level, 0.48, 0.098, 6.2)
HK_CONSTANT(double, most_trials, 7.5, 0.94, 60)

// Local search. Kicks are counted for each city in question.
HK_CONSTANT(double, first_kicks, 0.17, 0.021, 1.4)
HK_CONSTANT(double, follow_kicks, 0.14, 0.018, 1.1)
HK_CONSTANT(double, merge_kicks, 0.14, 0.018, 1.1)
HK_CONSTANT(int, follow_candidates, 5, 2, 16)
HK_CONSTANT(double, follow_noise, 0.46, 0.058, 3.7)
HK_CONSTANT(double, grace_work, 15000, 1900,
            120000)  // for each city, before the share of local search starts to fall
HK_CONSTANT(double, least_primal_share, 0.1, 0.013, 0.8)
HK_CONSTANT(int, deepest_chain, 2, 1, 16)
HK_CONSTANT(int, chain_cities, 250, 1, 2000)  // with fewer, a chain has one step
HK_CONSTANT(double, long_edge, 4, 1, 100)
HK_CONSTANT(int, long_chain, 30, 1, 100)  // from a long edge
HK_CONSTANT(int, longest_kick_walk, 7, 1, 56)

// Cuts on the core, while too many edges survive.
HK_CONSTANT(double, few_edges, 50000, 1, 1e6)       // that may survive at first
HK_CONSTANT(double, edges_per_city, 15, 1, 1000)    // or this many, if that is more
HK_CONSTANT(int, core_rounds, 3, 1, 24)             // between checks on all edges
HK_CONSTANT(double, core_stall, 0.05, 0.0063, 0.4)  // as a share of the gap
HK_CONSTANT(double, crowd_growth, 1.15, 1.05, 4)    // of the edges allowed, after a stall

// When the primal-dual ascent takes over, and when the root ends.
HK_CONSTANT(int, least_flow_cities, 130, 1, 1000000)
HK_CONSTANT(double, handover_work, 6.5e7, 1, 1e12)
HK_CONSTANT(double, handover_gap, 0.3, 0.001, 100)
HK_CONSTANT(int, flow_window, 3, 1, 24)               // rounds over which the rise is judged
HK_CONSTANT(double, search_work, 1.2e6, 10000, 1e12)  // for each city, at a gap of 1
HK_CONSTANT(double, gap_power, 2, 0.5, 4)
HK_CONSTANT(double, widest_gap, 8, 0.38, 24)
HK_CONSTANT(double, escalation, 50, 0.01, 10000)  // dearer means need a search of this many windows

// The primal-dual ascent.
HK_CONSTANT(int, flow_steps, 100, 12, 800)  // before new subtours, and again after them
HK_CONSTANT(int, epoch_steps, 150, 18, 1200)
HK_CONSTANT(double, least_moat, 0.2, 0.025, 1.6)
HK_CONSTANT(double, margin, 0.1, 0.013, 0.8)    // edges of less reduced cost may gain flow
HK_CONSTANT(double, whole_margin, 3, 0.38, 24)  // in margins; whole edges below it stay whole
HK_CONSTANT(double, dual_weight, 0.03, 0.0037, 0.24)
HK_CONSTANT(double, balance, 0.5, 0.062, 4)
HK_CONSTANT(double, balance_share, 0.4, 0.05, 1)
HK_CONSTANT(double, least_flow_pace, 0.1, 0.013, 0.8)
HK_CONSTANT(int, flow_trial_steps, 300, 37, 2400)

// Separation on its flow.
HK_CONSTANT(double, subtour_violation, 0.03, 0.0037, 0.24)
HK_CONSTANT(double, flow_violation, 0.05, 0.0063, 0.4)
HK_CONSTANT(double, flow_cuts_per_city, 0.165, 0.013, 0.8)
HK_CONSTANT(int, patience, 2, 1, 16)  // rounds without a price that end a cut

// Local cuts.
HK_CONSTANT(int, node_chunk, 8, 4, 16)
HK_CONSTANT(double, coarseness, 1.5, 0.19, 12)
HK_CONSTANT(double, tight_share, 0.7, 0.062, 1)  // of rounds that merge priced subtours
HK_CONSTANT(double, local_doubt, 0.15, 0.013, 0.8)
HK_CONSTANT(double, local_depth, 0.03, 0.0037, 0.24)

// The long search for tours. Shares are of the work on bounds.
HK_CONSTANT(double, first_share, 2, 0.25, 16)  // after the first pass on the core
HK_CONSTANT(double, early_share, 3, 0.38, 24)  // before the first cuts on it
HK_CONSTANT(double, root_share, 1.5, 0.19, 12)
HK_CONSTANT(double, explore_share, 0.6, 0.12, 8)
HK_CONSTANT(double, explore_after, 100000, 1, 1e9)  // work for each city
HK_CONSTANT(int, explore_chain, 3, 1, 24)
HK_CONSTANT(int, explore_walk, 40, 5, 320)
HK_CONSTANT(int, explore_candidates, 8, 2, 16)
HK_CONSTANT(double, kick_stall, 0.3, 0.037, 2.4)  // the gain of a sweep of kicks
HK_CONSTANT(int, population, 30, 4, 300)
HK_CONSTANT(double, population_growth, 1.5, 1, 4)
HK_CONSTANT(int, children, 20, 2, 160)

// With a policy.
HK_CONSTANT(double, starting_price, 0.09, 0.011, 0.72)  // as a share of the predicted one
HK_CONSTANT(double, typical_price, 0.055, 0.0069, 0.44)
HK_CONSTANT(double, price_step_power, 0.29, 0.036, 1)
HK_CONSTANT(double, merit_power, 0.3, 0.037, 1)
HK_CONSTANT(double, learned_overlap, 0.38, 0.048, 1)
HK_CONSTANT(int, shortlist, 16, 2, 128)  // branching edges that the policy ranks
HK_CONSTANT(double, learned_trial_share, 0.7, 0.087, 1)

// With an ascent model.
HK_CONSTANT(int, rule_steps, 26, 2, 400)  // of the first ascent

// With a rollout.
HK_CONSTANT(double, random_cut_share, 0.25, 0.031, 1)
HK_CONSTANT(int, ascents_until_outcome, 2, 1, 16)
