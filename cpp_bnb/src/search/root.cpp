#include "search/root.hpp"

#include <utility>

#include "search/root_schedule.hpp"

namespace hk {

bool Root::run_rounds(Node& node, const TourSearch& tours) {
  RoundPlan plan = first_round(context_, Scope::kRoot);
  if (context_.options.ascent == AscentRule::kSubgradient)
    return bounding_.round(node, plan, tours);
  if (!bounding_.begin(node)) return false;
  RootSchedule schedule(context_);
  bool is_certified = false;
  while (bounding_.round(node, plan, tours)) {
    if (context_.control.stopped() || !schedule.revise(plan, node, bounding_.work())) return true;
    // A certificate can state neither stars nor local cuts, so one is taken before they come.
    if (plan.stars && !std::exchange(is_certified, true)) take_certificate(node);
  }
  return false;
}

void Root::take_certificate(const Node& node) {
  if (!solution_.certificate || node.cuts.empty()) return;
  std::optional<Certificate> own = certify(context_, node);
  if (own && own->bound > solution_.certificate->bound) solution_.certificate = std::move(own);
}

bool Root::bound(Node& node, bool open, const TourSearch& tours) {
  if (open && !context_.control.stopped()) open = run_rounds(node, tours);
  take_certificate(node);
  // Edges are made mandatory only now: that freezes multipliers which the certificate needs.
  if (open && !context_.control.stopped()) {
    const std::optional<Proved> proved = bounding_.prove(node);
    open = proved && bounding_.filter(*proved, true) && bounding_.propagate(node);
  }
  const double cities = context_.problem.size();
  Statistics& report = solution_.statistics;
  report.root_seconds = context_.control.seconds();
  report.root_bound = context_.units.cost(static_cast<double>(open ? node.bound : kInfiniteWeight));
  report.filtered = open ? 1 - node.live_edges() / (cities * (cities - 1) / 2) : 1;
  return open;
}

}  // namespace hk
