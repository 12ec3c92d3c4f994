#pragma once

#include "support/types.hpp"

namespace hk {

// Each city's place in an inequality, of which most are the default.
template <class Place>
class Places {
 public:
  explicit Places(int cities) : places_(cities), is_listed_(cities) {}

  const Place& operator[](int city) const { return places_[city]; }
  void set(int city, const Place& place) {
    if (!is_listed_[city]) listed_.push_back(city), is_listed_[city] = true;
    places_[city] = place;
  }
  // Among these are all that are not in the default place.
  const std::vector<int>& cities() const { return listed_; }
  int all_cities() const { return count(places_); }

  void clear() {
    for (const int city : listed_) places_[city] = {}, is_listed_[city] = false;
    listed_.clear();
  }

 private:
  std::vector<Place> places_;
  std::vector<char> is_listed_;
  std::vector<int> listed_;
};

}  // namespace hk
