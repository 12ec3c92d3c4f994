#pragma once

#include <functional>
#include <string_view>

#include "state/choices.hpp"
#include "state/node_report.hpp"
#include "state/rule_weights.hpp"
#include "support/control.hpp"

namespace hk {

struct Progress {
  double seconds;
  double upper;  // the best tour's length, or the given upper bound; infinite without either
  double lower;
  std::int64_t nodes;
};

// Where models and rollouts plug in. All are optional. With several threads, all but `poll` may
// be called from any of them. A null node stands for the root on the complete graph.
struct Hooks {
  // Overwrites `theta`, in cost units, with the multipliers to start from.
  std::function<void(const Node*, Control&, std::span<double> theta)> multipliers;
  // The rule for the root's first ascent.
  const RuleWeights* ascent_rule = nullptr;
  // A policy: the outcome to expect of a choice.
  std::function<Outcome(Choice, const Features&)> predict;
  // How a choice turned out. With this hook, the search also tries some that it would pass over.
  std::function<void(Choice, const Features&, Outcome)> on_outcome;
  // A node whose bound is about to be computed. Returns false to end the search.
  std::function<bool(const Node&)> on_node;
  // A node that has been bounded, before it is split or dropped. Returns false to end the search.
  std::function<bool(const NodeReport&)> on_bounded;
  // Which of the options to split a node on, or nothing to leave that to the search. The search's
  // own favourite comes first.
  std::function<std::optional<int>(const NodeReport&, std::span<const BranchOption>, Control&)>
      choose_branch;
  // The next bytes of a proof. With this hook, the search uses only rules that a proof can state.
  std::function<void(std::string_view)> write_proof;
  // Called by the solving thread several times a second. Returns false to end the search.
  std::function<bool(const Progress&)> poll;
};

}  // namespace hk
