#pragma once

#include "search/branching.hpp"
#include "search/certificate.hpp"
#include "search/frontier.hpp"
#include "tours/primal.hpp"

namespace hk {

// One thread of the search: it takes nodes, bounds them and splits them.
class Worker {
 public:
  Worker(Context& context, PseudoCosts& pseudo_costs, ProofLog& proof, int index);

  void run(Frontier& frontier);

  Bounding& bounding() { return bounding_; }
  Primal& primal() { return primal_; }
  // Set if this worker bounded the root.
  struct RootReport {
    Weight bound;
    int live_edges;
    double seconds;
  };
  const std::optional<RootReport>& root_report() const { return root_report_; }
  const std::optional<Certificate>& certificate() const { return certificate_; }

 private:
  bool prepare(Node& node);
  bool bound_root(Node& node);
  void take_certificate(const Node& root);
  bool may_have_flow() const;
  bool bound_node(Node& node);
  bool round(Node& node, const AscentPlan& plan, bool force);
  void search_for_tours(const Node& node);
  Successors process(Node node);

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  Bounding bounding_;
  Primal primal_;
  Branching branching_;
  std::vector<double> last_theta_;
  std::optional<RootReport> root_report_;
  std::optional<Certificate> certificate_;
  std::int64_t work_at_last_tour_ = 0, follow_work_ = 0;
  bool wants_flow_ = false, is_certified_ = false;
};

}  // namespace hk
