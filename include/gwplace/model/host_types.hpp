// The way back from an instance's plain records to a host's own types.
#pragma once

#include <string>
#include <string_view>
#include <type_traits>
#include <unordered_map>

#include "gwplace/model/instance.hpp"

namespace gwplace::detail {

/// Undoes `to_plain`, for the ids that it has been shown.
template <class I> class HostTypes {
  using Real = typename I::real_type;
  using Id = typename I::id_type;
  using Ids = std::unordered_map<std::string, Id>;

public:
  /// For a cluster or a region. Returns the id's label.
  std::string remember(const Id& id) {
    name_cluster(label(id), id);
    name_region(label(id), id);
    return label(id);
  }

  void name_cluster(const std::string& text, const Id& id) { clusters_.emplace(text, id); }
  void name_region(const std::string& text, const Id& id) { regions_.emplace(text, id); }

  [[nodiscard]] I instance(const PlainRecords& plain) const {
    return instance_of(convert<Records<Real, Id>>(plain, nullptr));
  }

private:
  /// Null for a field that holds no id.
  [[nodiscard]] const Ids* ids_in(std::string_view record, std::string_view field) const {
    const std::string_view kind = field == "id" ? record : field;
    if (kind == "cluster" || (kind == "clusters" && record == "failure domain")) {
      return &clusters_;
    }
    return kind == "region" ? &regions_ : nullptr;
  }

  template <class Host, class Plain>
  [[nodiscard]] Host convert(const Plain& plain, const Ids* ids) const {
    if constexpr (std::is_same_v<Plain, std::string> && std::is_same_v<Host, Id>) {
      if constexpr (std::is_same_v<Id, std::string>) {
        return ids != nullptr ? ids->at(plain) : plain;
      } else {
        return ids->at(plain);
      }
    } else if constexpr (std::is_same_v<Plain, double>) {
      return static_cast<Host>(plain);
    } else if constexpr (HasFields<Plain>) {
      Host host = blank<Host>();
      Fields<Plain>::each(
          [this]<class To>(const Field& field, To& to, const auto& from) {
            to = this->convert<To>(from, ids_in(Fields<Plain>::kind, field.name));
          },
          host, plain);
      return host;
    } else if constexpr (is_optional<Plain>) {
      return plain ? Host(convert<typename Host::value_type>(*plain, ids)) : Host();
    } else if constexpr (std::is_same_v<Plain, std::string> || !requires { plain.size(); }) {
      return plain;
    } else {
      Host list;
      list.reserve(plain.size());
      for (const auto& item : plain) {
        list.push_back(convert<typename Host::value_type>(item, ids));
      }
      return list;
    }
  }

  /// An id need not have a default value. A record that holds one starts with it.
  template <class Record> [[nodiscard]] Record blank() const {
    if constexpr (std::is_default_constructible_v<Record>) {
      return Record();
    } else {
      const Id& any = (clusters_.empty() ? regions_ : clusters_).begin()->second;
      if constexpr (requires(Record pair) { pair.region == pair.cluster; }) {
        return Record{any, any, {}};
      } else {
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
        return Record{any};
#pragma GCC diagnostic pop
      }
    }
  }

  Ids clusters_;
  Ids regions_;
};

} // namespace gwplace::detail
