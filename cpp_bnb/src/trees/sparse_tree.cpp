#include "trees/sparse_tree.hpp"

#include <algorithm>

namespace hk {
namespace {
constexpr Key kNoKey = std::numeric_limits<Key>::max();
}

void SparseTree::reset(int components, const std::vector<Edge>& links, int spokes, int wanted,
                       int id_bits) {
  components_ = components;
  spokes_ = spokes;
  wanted_ = wanted;
  id_mask_ = (Key{1} << id_bits) - 1;
  links_ = links;
  arcs_.resize(links.size() + 1);
  ends_.resize(links.size());
  cheapest_.resize(components);
  parent_.resize(components);
  label_.resize(components);
}

// Joins each component along its cheapest edge and labels the results from 0. Returns how many
// there are, or 0 if a component has no edge.
inline int SparseTree::merge(int components, int*& tree) {
  const Key* cheapest = cheapest_.data();
  int* parent = parent_.data();
  int* label = label_.data();
  int merged = 0;
  for (int c = 0; c < components; ++c) {
    if (cheapest[c] == kNoKey) return 0;
    const int edge = static_cast<int>(cheapest[c] & id_mask_);
    const int other = ends_[edge] ^ c;
    const int is_root = (cheapest[other] == cheapest[c]) & (c < other);
    parent[c] = other ^ ((other ^ c) & -is_root);
    label[c] = merged;
    merged += is_root;
    *tree = edge;
    tree += 1 - is_root;
  }
  if (merged == 1) return 1;
  for (int moved = 1; moved;) {
    moved = 0;
    for (int c = 0; c < components; ++c) {
      const int above = parent[parent[parent[c]]];
      moved |= above ^ parent[above];
      parent[c] = above;
    }
  }
  for (int c = 0; c < components; ++c) parent[c] = label[parent[c]];
  return merged;
}

bool SparseTree::solve(const Key* keys, int* tree) {
  if (spokes_ < wanted_) return false;
  const int links = count(links_);
  const Key id_mask = id_mask_;
  const Edge* link = links_.data();
  const int* renamed = parent_.data();
  Key* cheapest = cheapest_.data();
  Arc* arcs = arcs_.data();
  int* ends = ends_.data();

  int components = components_;
  std::fill_n(cheapest, components, kNoKey);
  for (int e = 0; e < links; ++e) {
    const auto [a, b] = link[e];
    const Key key = keys[e];
    cheapest[a] = std::min(cheapest[a], key);
    cheapest[b] = std::min(cheapest[b], key);
    ends[e] = a ^ b;
  }
  for (int alive = -1; components > 1;) {
    components = merge(components, tree);
    if (components == 0) return false;
    if (components == 1) break;
    int kept = 0;
    if (alive < 0) {
      for (int e = 0; e < links; ++e) {
        const int a = renamed[link[e].u], b = renamed[link[e].v];
        arcs[kept] = {keys[e], a, b};
        kept += a != b;
      }
    } else {
      for (int i = 0; i < alive; ++i) {
        const int a = renamed[arcs[i].a], b = renamed[arcs[i].b];
        arcs[kept] = {arcs[i].key, a, b};
        kept += a != b;
      }
    }
    alive = kept;
    std::fill_n(cheapest, components, kNoKey);
    for (int i = 0; i < alive; ++i) {
      const auto [key, a, b] = arcs[i];
      cheapest[a] = std::min(cheapest[a], key);
      cheapest[b] = std::min(cheapest[b], key);
      ends[key & id_mask] = a ^ b;
    }
  }

  Key first = kNoKey, second = kNoKey;
  for (int e = links; e < links + spokes_; ++e) {
    second = std::min(second, std::max(first, keys[e]));
    first = std::min(first, keys[e]);
  }
  if (wanted_ > 0) *tree++ = static_cast<int>(first & id_mask);
  if (wanted_ > 1) *tree++ = static_cast<int>(second & id_mask);
  return true;
}

}  // namespace hk
