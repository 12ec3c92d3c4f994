// The constants of Tuning, by component: a name, its value, the least and the most allowed, and
// what it does. HK_FITTED values come from a search for the least time on generated instances,
// and HK_BY_HAND values were chosen. A value with no point or exponent makes the constant an int.
//
// Lengths, gaps and gains are in typical edges, and work is in units of a few nanoseconds. A stride
// scales an ascent's first step, and an ending is its last step's length over the first's.
//
// There is no include guard: a reader defines HK_COMPONENT and HK_CONSTANT, and includes the table.
// clang-format off
#define HK_FITTED HK_CONSTANT
#define HK_BY_HAND HK_CONSTANT

HK_COMPONENT(core)  // Passes of the root on the sparse core, each checked on all edges.
HK_FITTED(nearest_neighbours, 6, 2, 16)  // neighbours of each city in the first core
HK_BY_HAND(joining_edges, 6, 2, 16)  // each city's edges of least marginal cost join the core
HK_FITTED(core_passes, 8, 1, 64)  // the most passes
HK_FITTED(core_steps, 16, 2, 128)  // of a pass; three times as many past kSmall cities
HK_FITTED(core_stride, 8.2, 1, 66)  // the stride of the first pass
HK_FITTED(core_ending, 0.12, 0.015, 0.96)  // the ending of each pass
HK_FITTED(core_stride_decay, 0.53, 0.066, 1)  // multiplies the stride from pass to pass
HK_FITTED(core_settled, 0.01, 0.0013, 0.08)  // a pass that gains less for each city is the last
HK_FITTED(first_heaviest_cluster, 35.0, 4.4, 280)  // caps a cluster's weight in the first pass
HK_FITTED(core_heaviest_cluster, 10.0, 0.84, 54)  // and in the later passes
HK_BY_HAND(assignment_gap, 0.25, 0.001, 100)  // a wider gap for each city calls for the assignment

HK_COMPONENT(core_cuts)  // Cuts on the core, which go on while too many edges survive the filter.
HK_BY_HAND(few_edges, 50000.0, 1, 1e6)  // the search may start once this many edges survive
HK_BY_HAND(edges_per_city, 15.0, 1, 1000)  // or this many for each city, if that is more
HK_BY_HAND(core_rounds, 3, 1, 24)  // rounds of cuts between two checks on all edges
HK_BY_HAND(core_stall, 0.05, 0.0063, 0.4)  // closing less of the gap between checks is a stall
HK_BY_HAND(crowd_growth, 1.15, 1.05, 4)  // a stall multiplies the edges allowed by this

HK_COMPONENT(rounds)  // Rounds of ascent and separation. Steps are given for 100 cities.
HK_FITTED(steps_power, 0.49, 0.1, 1)  // a round's steps grow with this power of the cities
HK_FITTED(root_steps, 27.0, 3.4, 220)  // of a round at the root
HK_FITTED(root_stride, 13.0, 1.6, 100)  // the stride of such a round
HK_FITTED(root_ending, 0.16, 0.02, 1)  // and its ending
HK_FITTED(node_steps, 54.0, 6.8, 430)  // of a round below the root
HK_FITTED(node_stride, 6.0, 0.75, 48)  // the stride of such a round
HK_FITTED(node_ending, 0.13, 0.016, 1)  // and its ending
HK_FITTED(least_node_rounds, 2, 1, 16)  // a node gets this many rounds before it may branch
HK_FITTED(node_stall, 0.2, 0.025, 1.6)  // it branches once a round closes no more of the gap
HK_FITTED(flow_node_stall, 0.36, 0.025, 1.6)  // the same in the primal-dual ascent

HK_COMPONENT(schedule)  // When the root turns to dearer means, and when it ends.
HK_FITTED(root_window, 2.4, 0.3, 19)  // rounds that a rise is judged over, at 100 cities
HK_FITTED(window_power, 0.41, 0.1, 1)  // that window grows with this power of the cities
HK_FITTED(root_stall, 0.05, 0.0063, 0.4)  // a window that closes no more of the gap is a stall
HK_FITTED(root_gap_floor, 0.22, 0.028, 1.8)  // is added to the gap in that test
HK_FITTED(handover_work, 1.8e7, 1, 1e12)  // after this much work, the primal-dual ascent comes
HK_BY_HAND(handover_gap, 0.4, 0.001, 100)  // at a stall, a wider gap needs that much less work
HK_BY_HAND(flow_window, 3, 1, 24)  // its rounds over which the rise is judged
HK_FITTED(search_work, 8e5, 10000, 1e12)  // a search's work for each city, at a gap of 1
HK_FITTED(gap_power, 2.0, 0.5, 4)  // that work grows with this power of the gap
HK_FITTED(widest_gap, 8.0, 0.38, 24)  // a wider gap counts as this one
HK_FITTED(escalation_windows, 58.0, 0.01, 10000)  // the search that larger chunks need
HK_FITTED(flow_crawl, 0.07, 0.005, 0.64)  // a window that closes less of the gap asks for chunks
HK_FITTED(chunk_crawl, 0.006, 0.0005, 0.1)  // and one that closes less than this, for larger ones

HK_COMPONENT(momentum)  // The momentum ascent. A share is the newest value's, in a running mean.
HK_FITTED(aim_overshoot, 0.053, 0.011, 0.7)  // it aims this far past the bound that would prune
HK_FITTED(most_rise_per_city, 0.011, 0.0014, 0.088)  // but at no more than this rise for each city
HK_FITTED(first_slope_share, 0.15, 0.019, 1)  // the mean slope starts as this share of the first
HK_FITTED(city_slope_share, 0.7, 0.087, 1)  // the share in the mean of a city's slope
HK_FITTED(cut_slope_share, 0.21, 0.026, 1)  // the share in the mean of a cut's slope
HK_FITTED(point_recency, 5.0, 0.62, 40)  // the mean point's share is this over the steps so far
HK_FITTED(flow_recency, 0.84, 0.1, 6.7)  // the same for a 1-tree's share in the flow
HK_FITTED(cut_period, 3, 1, 24)  // steps between two moves of the cuts' prices
HK_FITTED(cut_size_power, 0.42, 0.052, 1)  // a cut's steps shrink with this power of its size
HK_FITTED(first_energy, 0.15, 0.019, 1.2)  // starts a cut's mean squared slope, which damps it
HK_FITTED(energy_share, 0.46, 0.05, 1)  // the share in that mean

HK_COMPONENT(pace)  // A node's pace multiplies its stride, and follows how its ascents have gone.
HK_FITTED(good_ascent_gain, 0.32, 0.04, 2.6)  // a good ascent gains over this share of its aim
HK_FITTED(pace_up, 0.9, 0.11, 7.2)  // a good ascent multiplies the pace by 1 plus this
HK_FITTED(pace_down, 0.33, 0.041, 2.6)  // one that gains nothing divides it by 1 plus this
HK_FITTED(pace_return, 0.18, 0.035, 2.2)  // any other takes it to the power 1 / (1 + this)
HK_FITTED(least_pace, 0.25, 0.031, 1)  // the pace falls no lower

HK_COMPONENT(clusters)  // A cluster's steps are weighted by its distance from the rest.
HK_FITTED(least_separation, 0.13, 0.016, 1)  // a cluster this far from the rest moves as a whole
HK_FITTED(heaviest_cluster, 2.1, 0.26, 17)  // the cap on its weight in the search
HK_FITTED(cluster_speed_up, 0.17, 0.021, 1.4)  // a steady slope multiplies its speed by 1 plus this
HK_FITTED(cluster_slow_down, 1.4, 0.17, 11)  // any other divides its speed by 1 plus this

HK_COMPONENT(primal_dual)  // The primal-dual ascent.
HK_FITTED(flow_steps, 120, 12, 800)  // of a climb before new subtours, and again after them
HK_FITTED(epoch_steps, 200, 18, 1200)  // the most steps between two restarts
HK_BY_HAND(least_moat, 0.2, 0.025, 1.6)  // a cluster with so wide a moat starts as a priced subtour
HK_FITTED(reduced_cost_margin, 0.13, 0.013, 0.8)  // edges of less reduced cost may gain flow
HK_BY_HAND(whole_edge_margins, 3.0, 0.38, 24)  // one this many margins below zero stays whole
HK_FITTED(dual_weight, 0.045, 0.0037, 0.24)  // lengthens the duals' steps, and shortens the flow's
HK_FITTED(balanced_pace_scale, 0.62, 0.062, 4)  // scales the pace that balances duals and flow
HK_BY_HAND(balance_share, 0.4, 0.05, 1)  // how far an epoch moves the pace there, in logarithms
HK_FITTED(least_flow_pace, 0.53, 0.013, 4)  // the pace falls no lower

HK_COMPONENT(filtering)  // Filtering. A density is a number of live edges for each city.
HK_FITTED(spare_edges, 2, 1, 16)  // idle edges that each city keeps in the working set
HK_FITTED(forcing_density, 6.6, 0.82, 53)  // edges are made mandatory only below this density
HK_FITTED(dominance_density, 29.0, 3.6, 230)  // dominance is tried only up to this density
HK_FITTED(compact_share, 0.6, 0.075, 1)  // a graph is rebuilt once only this share of it is live

// The search for dominoes, which merges sets of cities, the least slack first.
HK_COMPONENT(dominoes)
HK_FITTED(most_set_slack, 0.49, 0.061, 1)  // a set with more slack is not formed
HK_FITTED(set_size_bias, 0.0058, 0.00072, 0.046)  // each city of a set counts as this much slack
HK_FITTED(set_noise, 0.045, 0.0056, 0.36)  // the most random slack that varies the order of merges
HK_FITTED(most_domino_slack, 0.59, 0.074, 1)  // a domino with more slack is not used
HK_FITTED(flow_set_slack, 0.74, 0.087, 1)  // most_set_slack, in the primal-dual ascent
HK_FITTED(flow_set_noise, 0.32, 0.02, 1)  // the most that set_noise can be there
HK_FITTED(flow_domino_slack, 0.9, 0.11, 1)  // and most_domino_slack

HK_COMPONENT(separation)  // Separation, which eliminates columns in order of rank.
HK_FITTED(least_flow, 0.011, 0.0014, 0.088)  // edges with less flow count as unused
HK_FITTED(column_noise, 0.023, 0.0029, 0.18)  // the most that chance adds to a column's rank
HK_FITTED(domino_bias, 0.025, 0.0031, 0.2)  // is added to the rank of a domino of over two cities
HK_FITTED(domino_size_bias, 0.002, 0.00025, 0.016)  // and this for each of its cities
HK_FITTED(bulk_power, 0.28, 0.035, 1)  // a cut's score falls with this power of its cities
HK_FITTED(least_violation, 0.2, 0.025, 1)  // that a new cut needs, along 1-trees
HK_FITTED(flow_violation, 0.055, 0.0063, 0.4)  // and in the primal-dual ascent
HK_FITTED(subtour_violation, 0.045, 0.0037, 0.24)  // that a new subtour needs there
HK_FITTED(cuts_per_city, 0.03, 0.0037, 0.24)  // the most new cuts in a round, along 1-trees
HK_FITTED(flow_cuts_per_city, 0.15, 0.013, 0.8)  // and in the primal-dual ascent
HK_FITTED(offers_per_cut, 5, 1, 40)  // candidates that are weighed for each cut allowed
HK_FITTED(least_promise, 0.22, 0.028, 1)  // a cut needs this share of the first one's promise
HK_FITTED(idle_cut_rounds, 1, 1, 16)  // primal-dual rounds without a price that end a cut
HK_FITTED(coarse_price, 0.32, 0.02, 4)  // a set of about this price is one city in the coarse view
HK_FITTED(coarse_share, 0.85, 0.1, 1)  // that view is searched if it keeps at most this share

HK_COMPONENT(tightening)  // Making new cuts from those of the node and of the pool.
HK_FITTED(pool_per_city, 1.0, 0.25, 16)  // the most cuts in the pool
HK_FITTED(priced_change, 1.1, 0.02, 5)  // a node's cut is tightened after such a change of flow
HK_FITTED(retired_change, 2.6, 0.1, 20)  // and one of the pool after this
HK_FITTED(priced_slack, 0.26, 0.03, 2)  // a node's cut with more slack is not tightened
HK_FITTED(retired_slack, 0.12, 0.01, 1)  // nor is one of the pool with more than this
HK_FITTED(vain_moves, 4, 1, 80)  // moves in a row without a gain that end a pass
HK_FITTED(most_loss, 0.34, 0.03, 2)  // a pass raises the slack by no more than this on its way
HK_FITTED(bulk_charge, 0.003, 0.0003, 0.05)  // each city of a set counts as this much slack
HK_FITTED(star_share, 0.35, 0.04, 1)  // the share of combs that are tightened as stars
HK_FITTED(growing_slack, 0.12, 0.01, 2)  // a star with more slack gets no further handle
HK_FITTED(least_teeth_slack, 0.16, 0.01, 2)  // nor does one whose teeth have less
HK_FITTED(tightened_violation, 0.068, 0.007, 0.48)  // that a new cut needs
HK_FITTED(least_tightened, 10.0, 1, 80)  // new cuts that a round may add
HK_FITTED(tightened_per_city, 0.11, 0.01, 0.8)  // and this many more for each city

HK_COMPONENT(local_cuts)  // Local cuts, which are found on chunks of a few groups of cities.
HK_BY_HAND(node_chunk, 8, 4, 16)  // groups in a chunk below the root
HK_BY_HAND(chunk_coarseness, 1.5, 0.19, 12)  // scales the chance that a whole edge is shrunk
HK_FITTED(tight_share, 0.7, 0.062, 1)  // the share of rounds that make priced subtours into groups
HK_FITTED(local_doubt, 0.15, 0.013, 0.8)  // is added to an edge's freedom, flow * (1 - flow)
HK_BY_HAND(local_depth, 0.03, 0.0037, 0.24)  // a flow this near to the tours' hull gives no cut

HK_COMPONENT(branching)  // A score ranks the fractional edges, and the best get trial ascents.
HK_FITTED(doubt_power, 0.73, 0.091, 1)  // the power of flow * (1 - flow) in the score
HK_FITTED(length_power, 0.77, 0.096, 1)  // the power of the edge's length in it
HK_FITTED(length_floor, 0.39, 0.049, 3.1)  // is added to that length
HK_FITTED(score_power_once_tried, 0.42, 0.052, 1)  // the score's power beside pseudo-costs
HK_FITTED(untried_factor, 0.51, 0.064, 4.1)  // scales the score of an edge that has none yet
HK_FITTED(trial_steps, 35, 4, 280)  // of a trial along 1-trees
HK_FITTED(trial_stride, 5.7, 0.71, 46)  // the stride of such a trial
HK_FITTED(trial_ending, 0.15, 0.019, 1)  // and its ending
HK_FITTED(flow_trial_steps, 360, 37, 2400)  // of a trial by the primal-dual ascent
HK_FITTED(gain_floor, 0.011, 0.0014, 0.088)  // this share of the gap is added to each child's gain
HK_FITTED(least_trials, 1.8, 0.23, 14)  // edges that are tried along 1-trees
HK_FITTED(trials_per_level, 0.48, 0.098, 6.2)  // and this many more for each level expected below
HK_FITTED(most_trials, 7.5, 0.94, 60)  // but no more than this in all
HK_FITTED(batches_per_level, 0.25, 0.02, 2)  // batches of primal-dual trials for each such level
HK_FITTED(most_batches, 5.0, 1, 12)  // but no more than this in all

HK_COMPONENT(local_search)  // Local search; see tours/local_search.cpp.
HK_FITTED(deepest_chain, 2, 1, 16)  // the most moves in a chain
HK_BY_HAND(chain_cities, 250, 1, 2000)  // with fewer cities, a chain has one move
HK_BY_HAND(long_edge, 4.0, 1, 100)  // an edge of more than this length is long
HK_BY_HAND(long_chain, 30, 1, 100)  // the most moves in a chain that starts at a long edge
HK_FITTED(longest_kick_walk, 7, 1, 56)  // the most hops between two cuts of a kick
HK_FITTED(first_kicks, 0.17, 0.021, 1.4)  // kicks for each city, before the first filter

HK_COMPONENT(covering)  // Joining cycles on sparse roads. Work is given for each city.
HK_BY_HAND(first_cover_work, 30000.0, 1, 1e9)  // of the first search for any tour
HK_BY_HAND(later_cover_work, 5000.0, 1, 1e9)  // of each later one, and of that among tied edges

HK_COMPONENT(following)  // Tours along the flow, kicked where they differ from the best tour.
HK_FITTED(follow_candidates, 5, 2, 16)  // each city's edges that local search may add
HK_FITTED(follow_noise, 0.46, 0.058, 3.7)  // the most that chance adds to a flow before rounding
HK_FITTED(follow_kicks, 0.14, 0.018, 1.1)  // kicks for each such city, on the new tour
HK_FITTED(merge_kicks, 0.14, 0.018, 1.1)  // and on the best tour, after merging the two
HK_FITTED(grace_work, 15000.0, 1900, 120000)  // for each city; then a vain search gets less work
HK_BY_HAND(least_primal_share, 0.1, 0.013, 0.8)  // but at least this share of the work on bounds

HK_COMPONENT(exploring)  // The long search for tours. A share is its work over the work on bounds.
HK_BY_HAND(first_share, 2.0, 0.25, 16)  // after the first pass on the core, past kLarge cities
HK_BY_HAND(early_share, 3.0, 0.38, 24)  // before the first cuts on the core, past kLarge cities
HK_BY_HAND(root_share, 1.5, 0.19, 12)  // after each check of the core's cuts on all edges
HK_FITTED(explore_share, 0.4, 0.12, 8)  // in the search
HK_FITTED(explore_after, 140000.0, 1, 1e9)  // where it starts after this much work for each city
HK_BY_HAND(explore_chain, 3, 1, 24)  // the most moves in its chains
HK_BY_HAND(explore_walk, 40, 5, 320)  // the most hops between two cuts of its kicks
HK_BY_HAND(explore_candidates, 8, 2, 16)  // each city's edges that it may add
HK_BY_HAND(kick_stall, 0.3, 0.037, 2.4)  // once a sweep of kicks gains no more, breeding starts
HK_BY_HAND(first_population, 30, 4, 300)  // tours in the first population
HK_BY_HAND(population_growth, 1.5, 1, 4)  // multiplies that number for each further one
HK_BY_HAND(children_per_pair, 20, 2, 160)  // the most that are tried for each pair of parents

HK_COMPONENT(policy)  // With a policy, which predicts the worth of cuts and of branches.
HK_FITTED(starting_price, 0.09, 0.011, 0.72)  // a cut starts at this share of its predicted price
HK_FITTED(typical_price, 0.055, 0.0069, 0.44)  // a cut of this predicted price takes plain steps
HK_FITTED(price_step_power, 0.29, 0.036, 1)  // its steps grow with this power of that price
HK_FITTED(merit_power, 0.3, 0.037, 1)  // the power of a cut's plain merit in its promise
HK_FITTED(learned_overlap, 0.38, 0.048, 1)  // the promise lost by a cut that shares all its parts
HK_FITTED(policy_shortlist, 16, 2, 128)  // branching edges that the policy ranks
HK_FITTED(learned_trial_share, 0.7, 0.087, 1)  // multiplies the number of trials

HK_COMPONENT(ascent_model)  // With an ascent model.
HK_BY_HAND(rule_steps, 26, 2, 400)  // of the first pass on the core

HK_COMPONENT(rollout)  // In a rollout that records examples for a policy.
HK_BY_HAND(random_cut_share, 0.25, 0.031, 1)  // the share of cuts that are chosen at random
HK_BY_HAND(ascents_until_outcome, 2, 1, 16)  // a cut's price is recorded after this many ascents

#undef HK_COMPONENT
#undef HK_CONSTANT
