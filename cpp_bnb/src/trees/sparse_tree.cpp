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

// Joins each component along its cheapest edge, and leaves in parent_ the new number of each.
// Returns how many there are now, or 0 if a component has no edge.
//
// Each component points at the far end of its cheapest edge. Keys never tie, so the only cycles are
// pairs that chose the same edge. The lower of a pair becomes a root, and every other component
// adds its edge to the tree. A processor cannot predict these tests, so arithmetic replaces them:
// - ends_[e] is a ^ b, and a ^ b ^ a is b. One number thus gives the far end from either side.
// - -is_root is all ones or all zeros, so other ^ ((other ^ c) & -is_root) is c or else other.
// - The edge is always written, but a root does not advance `tree`, so the next one overwrites it.
//
// A worked round, on the path 0 - 1 - 2 whose edges A and B weigh 5 and 3.
//
//   c   edge   ends_       other       is_root   parent   tree
//   0    A     0 ^ 1 = 1   1 ^ 0 = 1      0        1      A
//   1    B     1 ^ 2 = 3   3 ^ 1 = 2      1        1      A (B)
//   2    B     1 ^ 2 = 3   3 ^ 2 = 1      0        1      A B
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
  for (int moved = 1; moved;) {  // jump towards the roots, which are their own parents
    moved = 0;
    for (int c = 0; c < components; ++c) {
      const int above = parent[parent[parent[c]]];
      moved |= above ^ parent[above];  // zero only at a root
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
  for (int alive = -1; components > 1;) {  // `alive` arcs join components; -1 before any is made
    components = merge(components, tree);
    if (components == 0) return false;
    if (components == 1) break;
    int kept = 0;
    if (alive < 0) {
      for (int e = 0; e < links; ++e) {
        const int a = renamed[link[e].u], b = renamed[link[e].v];
        arcs[kept] = {keys[e], a, b};
        kept += a != b;  // an edge inside a component is overwritten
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
